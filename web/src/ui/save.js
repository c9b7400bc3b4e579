// Ways out of the page: files and the clipboard.

import { ask, toast } from './dialogs.js';
import { html } from './dom.js';

/**
 * @param {Blob} content
 * @param {string} title made into the file's name
 * @param {string} extension
 */
export function saveFile(content, title, extension) {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['casimir'];
  const href = URL.createObjectURL(content);
  html('a', { href, download: `${words.join('-').slice(0, 80)}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string} text
 * @param {string} what
 */
export async function copyText(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    toast(`Copied the ${what}.`);
  } catch {
    // Browsers withhold the clipboard from pages that another machine serves over plain HTTP.
    const area = html(
      'textarea',
      { class: 'code', readonly: true, rows: 12, 'aria-label': what },
      text,
    );
    const closed = ask(`Copy the ${what}`, area, { accept: 'Done' });
    area.select();
    await closed;
  }
}
