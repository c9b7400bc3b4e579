// Inputs that are bound to places in the draft. Each carries its place as a JSON Pointer, by which
// the service's errors find it.

import { lengthUnit } from '../physics/units.js';
import { div, html } from '../ui/dom.js';
import { mathHtml, plainText } from '../ui/math.js';
import { button, hint, select } from '../ui/widgets.js';
import { draft, isObject, listOf, pointerOf } from './draft.js';
import { parseAngle, parseLength, parseList, parseNumber } from './typing.js';

/** @import { Attributes, Child } from '../ui/dom.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Path } from './draft.js' */
/** @import { Parser } from './typing.js' */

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

/**
 * By these classes an error finds out what the field takes.
 * @param {Parser} parse
 */
const takes = (parse) => (parse === parseLength ? 'numbers lengths' : 'numbers');

/** @param {string} name */
export const withLengthUnit = (name) => `${name} (${lengthUnit(draft.job)})`;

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

/**
 * @param {string} label
 * @param {Path} path
 * @param {string} [placeholder]
 * @param {{parse?: Parser, value?: unknown, replaces?: Path}} [custom] the value to show, and a
 *   field that cannot be given beside this one
 */
export function numberField(label, path, placeholder, custom = {}) {
  const { parse = parseNumber, value = draft.get(path), replaces } = custom;
  /** @param {string} text */
  const change = (text) => {
    if (replaces) clearField(replaces);
    edit(path, parse(text));
  };
  return field(label, path, input(path, shown(value), change, { placeholder }), takes(parse));
}

/** @param {Path} path */
function clearField(path) {
  draft.set(path, undefined);
  const control = document.querySelector(`input[data-key="${CSS.escape(pointerOf(path))}"]`);
  if (control instanceof HTMLInputElement) control.value = '';
}

/** @type {(name: string, path: Path, placeholder?: string) => HTMLElement} */
export const lengthField = (name, path, placeholder) =>
  numberField(withLengthUnit(name), path, placeholder, { parse: parseLength });

/** @type {(label: string, path: Path, parse: Parser) => HTMLElement} */
export function listField(label, path, parse) {
  const text = listOf(draft.get(path)).map(shown).join(', ');
  const change = (/** @type {string} */ typed) => edit(path, parseList(typed, parse));
  const control = input(path, text, change, { placeholder: '0.5, 1, 2' });
  return field(label, path, control, `wide ${takes(parse)}`);
}

/**
 * An entry left empty is zero; with all of them empty, the vector is left out.
 * @type {(label: string, path: Path, length: number, parse?: Parser) => HTMLElement}
 */
export function vectorField(label, path, length, parse = parseNumber) {
  const change = () => {
    const entries = inputs.map(({ value }) => parse(value));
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
  return group(path, `field vector ${takes(parse)}`, mathHtml(label), div('entries', inputs));
}

/**
 * Two lengths, and in a profile perhaps an angle.
 * @param {string} line
 */
function parseCorner(line) {
  const lengths = parseList(line, parseLength);
  if (lengths.length !== 3) return lengths;
  const angle = line.match(/[^\s,;]+(\s*(°|deg))?\s*$/)?.[0];
  if (!angle) return lengths;
  return [...parseList(line.slice(0, -angle.length), parseLength), parseAngle(angle)];
}

/**
 * A corner on each line.
 * @param {string} label
 * @param {Path} path
 * @param {boolean} [several] outlines, with empty lines between them
 */
export function cornersField(label, path, several) {
  /** @type {(corners: unknown) => string} */
  const write = (corners) =>
    listOf(corners)
      .map((corner) => listOf(corner).map(shown).join(', '))
      .join('\n');
  /** @type {(text: string) => unknown[]} */
  const read = (text) =>
    text
      .split('\n')
      .map(parseCorner)
      .filter(({ length }) => length);
  const readAll = () =>
    area.value
      .split(/\n\s*\n/)
      .map(read)
      .filter(({ length }) => length);
  /** @type {() => void} */
  const oninput = () => edit(path, several ? readAll() : read(area.value));
  const area = html(
    'textarea',
    { rows: several ? 2 : 4, oninput, spellcheck: 'false', 'data-key': pointerOf(path) },
    several ? listOf(draft.get(path)).map(write).join('\n\n') : write(draft.get(path)),
  );
  return field(label, path, area, `whole ${takes(parseLength)}`);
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
 * @type {(path: Path, unit: string, parse: Parser) => HTMLElement}
 */
export function valuesFields(path, unit, parse) {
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
    ['linear', 'Linear'],
    ['log', 'Logarithmic'],
    ['list', 'Listed values'],
  ];
  const fields = isObject(values)
    ? [
        numberField(`From (${unit})`, [...path, 'from'], '', { parse }),
        numberField(`To (${unit})`, [...path, 'to'], '', { parse }),
        numberField('Points', [...path, 'count']),
      ]
    : listField(`Values (${unit})`, path, parse);
  return group(
    path,
    'row',
    fields,
    choiceField('Spacing', [...path, 'spacing'], options, { value, change }),
  );
}

/** @type {Map<string, boolean>} by key, the folds that the user has opened or closed */
const unfolded = new Map();

/**
 * Rarely used fields, which stay as the user left them when the form is rebuilt.
 * @type {(title: string, key: string, isUsed: boolean, ...children: Child[]) => HTMLElement}
 */
export function fold(title, key, isUsed, ...children) {
  const onclick = () => unfolded.set(key, !details.open);
  const summary = html('summary', { onclick, 'data-key': `fold ${key}` }, title);
  /** @type {HTMLDetailsElement} */
  const details = html(
    'details',
    { open: unfolded.get(key) ?? isUsed },
    summary,
    div('stack', children),
  );
  return details;
}
