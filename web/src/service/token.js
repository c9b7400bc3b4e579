// The bearer token, for a service that wants one.

import { ask } from '../ui/dialogs.js';
import { html } from '../ui/dom.js';
import { recall, remember } from '../ui/storage.js';
import { checkbox, notice } from '../ui/widgets.js';

let token = recall('sessionStorage', 'token') || recall('localStorage', 'token') || '';
/** @type {Promise<boolean> | null} */
let question = null;

export const currentToken = () => token;

async function askForToken() {
  let lasting = false;
  const input = html('input', {
    type: 'password',
    required: true,
    pattern: '[ -~]+',
    autocomplete: 'current-password',
  });
  const content = [
    html('p', {}, 'Whoever started the service chose it, in CASIMIR_TOKEN.'),
    token && notice('error', 'The service refused the last token.'),
    html('label', { class: 'field' }, html('span', {}, 'Token'), input),
    checkbox('Remember it in this browser', lasting, (checked) => (lasting = checked)),
  ];
  if (
    !(await ask('This service needs a token', content, { accept: 'Continue', decline: 'Not now' }))
  )
    return false;
  token = input.value.trim();
  remember('sessionStorage', 'token', token);
  remember('localStorage', 'token', lasting ? token : '');
  return true;
}

/**
 * Asks once, however many requests were refused.
 * @param {string} refused
 * @returns {Promise<boolean>} whether there is another token to try
 */
export async function replaceToken(refused) {
  if (token !== refused) return true;
  question ??= askForToken().finally(() => (question = null));
  return question;
}
