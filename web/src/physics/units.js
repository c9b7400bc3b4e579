// Units. Results are in natural units of a length L, which a job may name.

/** @import { Spec } from '../types.js' */

/** Joule metres; exact in the SI. */
export const HBAR_C = (6.62607015e-34 / (2 * Math.PI)) * 299792458;

/** @type {Record<string, {symbol: string, metres: number}>} */
export const LENGTH_UNITS = {
  m: { symbol: 'm', metres: 1 },
  mm: { symbol: 'mm', metres: 1e-3 },
  um: { symbol: 'µm', metres: 1e-6 },
  nm: { symbol: 'nm', metres: 1e-9 },
};

/** @type {(spec: Spec) => string} */
export const lengthUnit = (spec) => LENGTH_UNITS[spec.length_unit]?.symbol ?? '*L*';

/** @type {(spec: Spec) => number | undefined} */
export const metres = (spec) => LENGTH_UNITS[spec.length_unit]?.metres;

/**
 * The length unit of one job in that of another. A unit with no name is taken to be the same.
 * @type {(from: Spec, to: Spec) => number}
 */
export const lengthRatio = (from, to) => (metres(from) ?? NaN) / (metres(to) ?? NaN) || 1;
