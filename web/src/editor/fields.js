// Inputs that are bound to places in the draft. Each carries its place as a JSON Pointer, by which
// the service's errors find it. What is not a number is kept as text, for the service to refuse.

import { div, html } from '../ui/dom.js';
import { mathHtml, plainText } from '../ui/math.js';
import { button, hint, select } from '../ui/widgets.js';
import { draft, isObject, listOf, pointerOf } from './draft.js';

/** @import { Attributes, Child } from '../ui/dom.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Path } from './draft.js' */

/** Fires "edit" for a new value, "rename" for a body's name, and "reshape" for a new form. */
export const edits = new EventTarget();

const MOST_ITEMS = 50;

/** @type {(path: Path, value: unknown) => void} */
export function edit(path, value) {
  draft.set(path, value);
  draft.commit();
  edits.dispatchEvent(new Event('edit'));
}

/** @param {() => void} change */
export function reshape(change) {
  change();
  draft.commit();
  edits.dispatchEvent(new Event('reshape'));
}

/** @param {string} text */
function parseNumber(text) {
  const word = text.trim().replaceAll('−', '-');
  if (!word) return undefined;
  return /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(word) && Number.isFinite(Number(word))
    ? Number(word)
    : word;
}

/** @type {(text: string) => unknown[]} */
const parseList = (text) =>
  text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(parseNumber);

/**
 * The service would speak of JSON strings, which mean nothing in a form.
 * @param {Element} place a field that it refused
 * @returns {string | undefined} advice, if the field wants numbers and holds something else
 */
export function typingAdvice(place) {
  const words = [...place.querySelectorAll('input')].map(({ value }) => parseNumber(value));
  const word = words.find((entry) => typeof entry === 'string');
  if (!word || !place.matches('.number, .vector')) return undefined;
  return `“${word}” is not a number. Write it like 0.5 or 1e-3.`;
}

/** @type {(value: unknown) => string} */
const shown = (value) => (typeof value === 'object' ? JSON.stringify(value) : String(value ?? ''));

/** @type {(path: Path, className: string, ...children: Child[]) => HTMLElement} */
export function group(path, className, ...children) {
  return html('div', { class: className, 'data-pointer': pointerOf(path) }, children);
}

/** @type {(label: string, path: Path, control: Child, size?: string) => HTMLElement} */
export function field(label, path, control, size = '') {
  return group(path, `field ${size}`, html('label', {}, mathHtml(label), control));
}

/**
 * @type {(path: Path, value: string, change: (text: string) => void, attributes?: Attributes) =>
 *   HTMLInputElement}
 */
export function input(path, value, change, attributes) {
  const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) => change(target.value);
  return html('input', {
    value,
    oninput,
    autocomplete: 'off',
    spellcheck: 'false',
    'data-key': pointerOf(path),
    ...attributes,
  });
}

/** @type {(label: string, path: Path, placeholder?: string) => HTMLElement} */
export function textField(label, path, placeholder) {
  const control = input(path, shown(draft.get(path)), (text) => edit(path, text || undefined), {
    placeholder,
  });
  return field(label, path, control, 'wide');
}

/** @type {(label: string, path: Path, placeholder?: string) => HTMLElement} */
export function numberField(label, path, placeholder) {
  return field(
    label,
    path,
    input(path, shown(draft.get(path)), (text) => edit(path, parseNumber(text)), { placeholder }),
    'number',
  );
}

/** @type {(label: string, path: Path, placeholder?: string) => HTMLElement} */
export function listField(label, path, placeholder) {
  const text = listOf(draft.get(path)).map(shown).join(', ');
  return field(
    label,
    path,
    input(path, text, (typed) => edit(path, parseList(typed)), { placeholder }),
    'wide',
  );
}

/**
 * An entry left empty is zero; with all of them empty, the vector is left out.
 * @type {(label: string, path: Path, length: number) => HTMLElement}
 */
export function vectorField(label, path, length) {
  const change = () => {
    const entries = inputs.map(({ value }) => parseNumber(value));
    edit(
      path,
      entries.some((entry) => entry !== undefined) ? entries.map((entry) => entry ?? 0) : undefined,
    );
  };
  const inputs = ['x', 'y', 'z'].slice(0, length).map((axis, index) =>
    input([...path, index], shown(listOf(draft.get(path))[index]), change, {
      placeholder: axis,
      'aria-label': `${plainText(label)} ${axis}`,
    }),
  );
  return group(path, 'field vector', mathHtml(label), div('entries', inputs));
}

/** @type {(label: string, path: Path) => HTMLElement} */
export function cornersField(label, path) {
  const text = listOf(draft.get(path))
    .map((corner) => listOf(corner).map(shown).join(', '))
    .join('\n');
  /** @type {() => void} */
  const oninput = () =>
    edit(
      path,
      area.value
        .split('\n')
        .map(parseList)
        .filter(({ length }) => length),
    );
  const area = html(
    'textarea',
    { rows: 4, oninput, spellcheck: 'false', 'data-key': pointerOf(path) },
    text,
  );
  return field(label, path, area, 'whole');
}

/**
 * @param {string} label
 * @param {Path} path
 * @param {Options} options
 * @param {{value?: string, change?: (value: string) => void}} [custom]
 *   by default, the value at the path
 */
export function choiceField(label, path, options, { value, change } = {}) {
  const apply = change ?? ((chosen) => draft.set(path, chosen || undefined));
  const current = value ?? shown(draft.get(path));
  const attributes = { 'data-key': `${pointerOf(path)} ${label}`, 'aria-label': label };
  return field(
    label,
    path,
    select(options, current, (chosen) => reshape(() => apply(chosen)), attributes),
    'choice',
  );
}

/** @type {(label: string, path: Path, change: () => void, name?: string) => HTMLElement} */
export function actionButton(label, path, change, name) {
  return button(label, () => reshape(change), {
    class: 'quiet',
    'aria-label': name,
    'data-key': `${pointerOf(path)} ${label}`,
  });
}

/**
 * The forms of a list's items, of which a page can hold only so many.
 * @type {(path: Path, build: (path: Path, index: number) => Child) => Child}
 */
export function items(path, build) {
  const list = listOf(draft.get(path));
  const rest = list.length - MOST_ITEMS;
  return [
    list.slice(0, MOST_ITEMS).map((_, index) => build([...path, index], index)),
    rest > 0 && hint(`${rest} more are in the JSON view.`),
  ];
}

/**
 * The numbers that a range stands for.
 * @param {import('../types.js').Spec} range
 */
function expand({ from, to, count, spacing }) {
  const values = Array.from({ length: Math.min(Number(count) || 0, 10_000) }, (_, index) => {
    const share = index / Math.max(1, count - 1);
    return Number(
      (spacing === 'log' ? from * (to / from) ** share : from + share * (to - from)).toPrecision(6),
    );
  });
  return values.filter(Number.isFinite);
}

/**
 * A list of numbers, or a range of them.
 * @type {(path: Path, unit: string) => HTMLElement}
 */
export function valuesFields(path, unit) {
  const values = draft.get(path);
  const value = isObject(values) ? (values.spacing ?? 'linear') : 'list';
  /** @param {string} spacing */
  const change = (spacing) => {
    const now = draft.get(path);
    const list = listOf(now);
    const range = isObject(now)
      ? now
      : { from: list[0] ?? 1, to: list.at(-1) ?? 2, count: list.length || 5 };
    draft.set(path, spacing === 'list' ? expand(range) : { ...range, spacing });
  };
  /** @type {Options} */
  const options = [
    ['linear', 'Even steps'],
    ['log', 'Even ratios'],
    ['list', 'A list'],
  ];
  const fields = isObject(values)
    ? [
        numberField(`From (${unit})`, [...path, 'from']),
        numberField(`To (${unit})`, [...path, 'to']),
        numberField('Points', [...path, 'count']),
      ]
    : listField(`Values (${unit})`, path, '0.5, 1, 2');
  return group(
    path,
    'row',
    choiceField('Spacing', [...path, 'spacing'], options, { value, change }),
    fields,
  );
}
