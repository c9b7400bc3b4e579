// Numbers as people type them, also with a unit. What cannot be read is kept as text, for the
// service to refuse.

import { LENGTH_UNITS, metres, unitKey } from '../physics/units.js';
import { draft } from './draft.js';

/** @typedef {(text: string) => number | string | undefined} Parser undefined for no text */

const NUMBER_AND_UNIT = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\D*)$/i;
const ZERO_CELSIUS = 273.15;

/** Without the noise that a change of unit leaves in the last bits. @param {number} value */
export const tidy = (value) => Number(value.toPrecision(15));

/** @param {string} text */
function split(text) {
  const [, number, unit = ''] = text.trim().replaceAll('−', '-').match(NUMBER_AND_UNIT) ?? [];
  return { number: Number(number), unit };
}

/**
 * @param {(number: number, unit: string) => number} convert gives NaN for a wrong unit
 * @returns {Parser}
 */
const parser = (convert) => (text) => {
  const { number, unit } = split(text);
  const value = unit ? tidy(convert(number, unit)) : number;
  return Number.isFinite(value) ? value : text.trim() || undefined;
};

export const parseNumber = parser(() => NaN);

export const parseAngle = parser((number, unit) => (/^(°|deg)$/.test(unit) ? number : NaN));

export const parseLength = parser(
  (number, unit) => (number * LENGTH_UNITS[unitKey(unit)]?.metres) / (metres(draft.job) ?? NaN),
);

export const parseKelvins = parser(
  (number, unit) =>
    ({ K: number, mK: number / 1000, '°C': number + ZERO_CELSIUS, C: number + ZERO_CELSIUS })[
      unit
    ] ?? NaN,
);

/**
 * In "100, 200, 500 nm" the one unit is that of all.
 * @param {string} text
 * @param {Parser} [parse]
 */
export function parseList(text, parse = parseNumber) {
  const words = text.match(/[^\s,;]+(\s+[^\s,;\d.+−-][^\s,;]*)?/g) ?? [];
  const units = words.map((word) => split(word).unit);
  const shared = units.slice(0, -1).some(Boolean) ? '' : units.at(-1);
  return words.map((word, index) => parse(shared && !units[index] ? `${word} ${shared}` : word));
}

/**
 * The service would speak of JSON strings, which mean nothing in a form.
 * @param {unknown} value that it refused
 * @param {boolean} isLength
 * @returns {string | undefined} advice, if the value holds text in the place of a number
 */
export function typingAdvice(value, isLength) {
  const word = [value].flat(Infinity).find((entry) => typeof entry === 'string');
  if (word === undefined) return undefined;
  if (!isLength) return `“${word}” is not a number. Write it like 0.5 or 1e-3.`;
  return unitKey(split(word).unit) && !metres(draft.job)
    ? `For “${word}”, choose a unit of length at the top.`
    : `“${word}” is not a length. Write it like 0.5 or 200 nm.`;
}
