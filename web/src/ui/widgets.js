// The controls and boxes that every view is made of.

import { div, html } from './dom.js';

/** @import { Attributes, Child } from './dom.js' */
/** @typedef {[value: string, label: string][]} Options */

/**
 * @param {string} label
 * @param {() => unknown} onclick a failure is reported by main.js
 * @param {Attributes} [attributes]
 */
export function button(label, onclick, attributes = {}) {
  return html('button', { type: 'button', 'data-key': label, onclick, ...attributes }, label);
}

/**
 * @param {string} label
 * @param {string} href
 * @param {string} [kind]
 */
export function linkButton(label, href, kind = '') {
  return html('a', { href, class: `button ${kind}`, 'data-key': href }, label);
}

/**
 * @param {Options} options
 * @param {string} value
 * @param {(value: string) => void} change
 * @param {Attributes} attributes
 */
export function select(options, value, change, attributes) {
  const known = options.some(([key]) => key === value);
  const listed = known ? options : [[value, value || 'Choose…'], ...options];
  return html(
    'select',
    { onchange: (event) => change(event.target.value), ...attributes },
    listed.map(([key, label]) => html('option', { value: key, selected: key === value }, label)),
  );
}

/**
 * @param {string} label
 * @param {Options} options
 * @param {string} value
 * @param {(value: string) => void} change
 */
export function labelledSelect(label, options, value, change) {
  return html(
    'label',
    { class: 'field' },
    html('span', {}, label),
    select(options, value, change, {}),
  );
}

/**
 * @param {string} label
 * @param {(file: File) => unknown} receive
 * @param {Attributes} [attributes]
 */
export function fileButton(label, receive, attributes) {
  const onchange = () => picker.files?.length && receive(picker.files[0]);
  const picker = html('input', { type: 'file', onchange });
  const pick = () => {
    picker.value = '';
    picker.click();
  };
  return button(label, pick, attributes);
}

/**
 * A row of buttons of which one is pressed.
 * @param {string} name
 * @param {Options} options
 * @param {string} value
 * @param {(value: string) => void} change
 */
export function segmented(name, options, value, change) {
  const buttons = options.map(([key, label]) =>
    button(label, () => change(key), {
      'aria-pressed': String(key === value),
      'data-key': `${name} ${key}`,
    }),
  );
  return html('div', { class: 'segmented', role: 'group', 'aria-label': name }, buttons);
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => void} change
 * @param {Attributes} [attributes]
 */
export function checkbox(label, checked, change, attributes = {}) {
  const box = html('input', {
    type: 'checkbox',
    checked,
    'data-key': label,
    onchange: (event) => change(event.target.checked),
    ...attributes,
  });
  return html('label', { class: 'checkbox' }, box, label);
}

/**
 * @param {Child} title
 * @param {Child} tools beside the title
 * @param {Child[]} children
 */
export function card(title, tools, ...children) {
  const header = html('header', {}, html('h2', {}, title), tools && div('tools', tools));
  return html('section', { class: 'card' }, header, children);
}

/**
 * @param {'error' | 'warning' | 'info'} kind
 * @param {string} title
 * @param {Child[]} children
 */
export function notice(kind, title, ...children) {
  const role = kind === 'error' ? 'alert' : 'status';
  return html('div', { class: `notice ${kind}`, role }, html('strong', {}, title), children);
}

/** @param {string[] | undefined} warnings */
export function warningNotice(warnings) {
  if (!warnings?.length) return null;
  const list = html(
    'ul',
    {},
    warnings.map((text) => html('li', {}, text)),
  );
  return notice('warning', warnings.length === 1 ? 'Warning' : 'Warnings', list);
}

/**
 * Stands where there is nothing to show, and says why.
 * @param {string} title
 * @param {string} explanation
 * @param {Child} [action]
 */
export function emptyState(title, explanation, action) {
  return div('empty', html('strong', {}, title), html('p', {}, explanation), action);
}

/**
 * @param {Child} title
 * @param {Child} subtitle
 * @param {Child} [tools]
 */
export function pageHeader(title, subtitle, tools) {
  const heading = div('', html('h1', {}, title), subtitle && div('subtitle', subtitle));
  return html('header', { class: 'page-header' }, heading, tools && div('tools', tools));
}

/** @param {([name: Child, value: Child] | false)[]} entries */
export function facts(entries) {
  const items = entries.map(
    (entry) => entry && div('', html('dt', {}, entry[0]), html('dd', {}, entry[1])),
  );
  return html('dl', { class: 'facts' }, items);
}

/** @param {Child[]} children */
export const hint = (...children) => html('p', { class: 'hint' }, children);

/**
 * @param {string} name
 * @param {Child[]} headings
 * @param {HTMLTableRowElement[]} rows
 */
export function table(name, headings, rows) {
  const head = html(
    'tr',
    {},
    headings.map((heading) => html('th', { scope: 'col' }, heading)),
  );
  return html(
    'div',
    { class: 'table', role: 'region', 'aria-label': name, tabindex: 0, 'data-key': name },
    html('table', {}, html('thead', {}, head), html('tbody', {}, rows)),
  );
}

/**
 * @param {Child[]} cells
 * @param {Attributes} [attributes]
 */
export function tableRow(cells, attributes = {}) {
  return html(
    'tr',
    attributes,
    cells.map((cell) => html('td', {}, cell)),
  );
}
