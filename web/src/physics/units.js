// Units. Results are in natural units of a length L, which a job may name.

import { formatNumber } from '../ui/format.js';

/** @import { Spec } from '../types.js' */

/** Joule metres, and joules for each kelvin; exact in the SI. */
export const HBAR_C = (6.62607015e-34 / (2 * Math.PI)) * 299792458;
const BOLTZMANN = 1.380649e-23;

/** @type {Record<string, {symbol: string, metres: number, spellings: RegExp}>} */
export const LENGTH_UNITS = {
  angstrom: { symbol: 'Å', metres: 1e-10, spellings: /^(angstroms?|\u00c5|\u212b)$/ },
  nm: { symbol: 'nm', metres: 1e-9, spellings: /^nm$/ },
  um: { symbol: 'µm', metres: 1e-6, spellings: /^([u\u00b5\u03bc]m|microns?)$/ },
  mm: { symbol: 'mm', metres: 1e-3, spellings: /^mm$/ },
  cm: { symbol: 'cm', metres: 1e-2, spellings: /^cm$/ },
  m: { symbol: 'm', metres: 1, spellings: /^m$/ },
};

/**
 * @param {unknown} spelling
 * @returns {string} a key of LENGTH_UNITS, or none
 */
export const unitKey = (spelling) =>
  Object.keys(LENGTH_UNITS).find((key) => LENGTH_UNITS[key].spellings.test(String(spelling))) ?? '';

/** @type {(spec: Spec) => string} */
export const lengthUnit = (spec) => LENGTH_UNITS[unitKey(spec.length_unit)]?.symbol ?? '*L*';

/** @type {(spec: Spec) => number | undefined} */
export const metres = (spec) => LENGTH_UNITS[unitKey(spec.length_unit)]?.metres;

/**
 * The length unit of one job in that of another; 1 unless both have a name.
 * @type {(from: Spec, to: Spec) => number}
 */
export const lengthRatio = (from, to) => (metres(from) ?? NaN) / (metres(to) ?? NaN) || 1;

/**
 * The temperature ħc/(k_B L) in kelvins.
 * @type {(spec: Spec) => number}
 */
export const kelvinsPerNatural = (spec) => HBAR_C / (BOLTZMANN * (metres(spec) ?? NaN));

/**
 * Lengths as plain text, in the unit that suits the greatest: "200 nm", "1 × 2 µm".
 * @type {(spec: Spec, ...lengths: number[]) => string}
 */
export function formatLength(spec, ...lengths) {
  const own = metres(spec);
  const greatest = Math.max(...lengths.map(Math.abs)) * (own ?? 1);
  const unit =
    LENGTH_UNITS[
      ['m', 'mm', 'um'].find((key) => greatest > 0.9999 * LENGTH_UNITS[key].metres) ?? 'nm'
    ];
  const numbers = lengths.map((length) =>
    formatNumber(own ? (length * own) / unit.metres : length),
  );
  return `${numbers.join(' × ')}\u00a0${own ? unit.symbol : 'L'}`;
}
