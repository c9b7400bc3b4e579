// A job as a shell command.

import { currentToken } from './token.js';

/**
 * A shell command that submits the job. It names the token's variable, never the token.
 * @param {string} job
 */
export function curlCommand(job) {
  /** @param {string} text */
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const lines = [
    `curl ${quoted(new URL('v1/jobs', document.baseURI).href)}`,
    currentToken() && '-H "Authorization: Bearer $CASIMIR_TOKEN"',
    "-H 'Content-Type: application/json'",
    `--data-raw ${quoted(job.trim())}`,
  ];
  return lines.filter(Boolean).join(' \\\n  ');
}
