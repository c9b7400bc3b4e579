// What appears over the page: questions and passing messages.

import { div, html } from './dom.js';
import { button } from './widgets.js';

/** @import { Child } from './dom.js' */

const TOAST_MILLISECONDS = 5000;

/**
 * @param {string} title
 * @param {Child} content
 * @param {{accept?: string, decline?: string}} labels
 * @returns {Promise<boolean>} whether it was accepted
 */
export function ask(title, content, { accept, decline }) {
  const actions = div(
    'tools',
    decline && button(decline, () => dialog.close()),
    accept && html('button', { class: 'primary', value: 'accept' }, accept),
  );
  const form = html('form', { method: 'dialog' }, html('h2', {}, title), content, actions);
  const dialog = html('dialog', { 'aria-label': title }, form);
  document.getElementById('toasts')?.replaceChildren();
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'accept');
    });
  });
}

/**
 * @param {string} message
 * @param {'info' | 'error'} [kind]
 */
export function toast(message, kind = 'info') {
  const element = div(`toast ${kind}`, message);
  document.getElementById('toasts')?.replaceChildren(element);
  setTimeout(() => element.remove(), TOAST_MILLISECONDS);
}
