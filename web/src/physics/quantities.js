// The quantities that a result may hold: how to read each, and its units.

import { HBAR_C, lengthUnit, metres } from './units.js';

/** @import { Axis } from '../plot/types.js' */
/** @import { Point, Spec } from '../types.js' */
/** @typedef {{value: number | null, error: number | null, k?: number}} Reading */

/**
 * Which part of a force or a torque is meant.
 * @typedef {{body: string, component: string}} Part
 */

/**
 * @typedef {object} Quantity
 * @property {string} key its field in a point
 * @property {string} name
 * @property {string} symbol
 * @property {number} power of 1/L in its unit
 * @property {string} [siUnit] present for those that carry a factor ħc
 * @property {string[]} [components]
 * @property {(point: Point, part: Part) => Reading[]} read one reading, or one for each wavenumber
 */

const CARTESIAN = ['x', 'y', 'z'];
export const MAGNITUDE = 'magnitude';

/**
 * @param {'energy' | 'trace' | 'energy_per_length'} key
 * @param {'error' | 'trace_error' | 'energy_per_length_error'} errorKey
 * @returns {Pick<Quantity, 'key' | 'read'>}
 */
const scalar = (key, errorKey) => ({
  key,
  read: (point) => [{ value: point[key] ?? null, error: point[errorKey] ?? null }],
});

/**
 * @param {'forces' | 'torques'} key
 * @param {'force_errors' | 'torque_errors'} errorKey
 * @param {string[]} axes
 * @returns {Pick<Quantity, 'key' | 'read' | 'components'>}
 */
function load(key, errorKey, axes) {
  /** @type {Quantity['read']} */
  const read = (point, { body, component }) => {
    const vector = point[key]?.[body];
    if (!Array.isArray(vector) || vector.includes(null)) return [{ value: null, error: null }];
    const value =
      component === MAGNITUDE
        ? Math.hypot(...vector.map(Number))
        : vector[CARTESIAN.indexOf(component)];
    return [{ value, error: point[errorKey]?.[body] ?? null }];
  };
  return { key, read, components: axes.length > 1 ? [...axes, MAGNITUDE] : axes };
}

/**
 * @param {'xi' | 'spectral_shift'} key
 * @returns {Pick<Quantity, 'key' | 'read' | 'power'>}
 */
function spectrum(key) {
  return {
    key,
    power: 0,
    read: (point) =>
      (point[key] ?? []).map(({ k, value, error }) => ({ k, value, error: error ?? null })),
  };
}

/** @type {Quantity} */
export const INTEGRAND = { name: 'Log-determinant', symbol: 'Ξ(i*k*)', ...spectrum('xi') };

/**
 * @param {Spec} spec
 * @param {Point} point any of its result's
 * @returns {Quantity[]}
 */
export function quantitiesOf(spec, point) {
  if (spec.real_wavenumbers)
    return [{ name: 'Spectral shift', symbol: '*ξ*(*k*)', ...spectrum('spectral_shift') }];
  if (spec.wavenumbers) return [INTEGRAND];
  const flat = spec.dimension === 2;
  const warm = spec.temperature || spec.temperature_kelvin;
  const all = [
    {
      name: warm ? 'Free energy' : 'Energy',
      symbol: '*E*',
      power: 1,
      siUnit: 'J',
      ...scalar('energy', 'error'),
    },
    {
      name: 'Energy per length',
      symbol: '*E*/*ℓ*',
      power: 2,
      siUnit: 'J/m',
      ...scalar('energy_per_length', 'energy_per_length_error'),
    },
    {
      name: 'Force',
      symbol: '*F*',
      power: 2,
      siUnit: 'N',
      ...load('forces', 'force_errors', flat ? ['x', 'y'] : CARTESIAN),
    },
    {
      name: 'Torque',
      symbol: '*τ*',
      power: 1,
      siUnit: 'N m',
      ...load('torques', 'torque_errors', flat ? ['z'] : CARTESIAN),
    },
    {
      name: 'Trace',
      symbol: 'Tr *D*_{f}',
      power: spec.trace_exponent,
      ...scalar('trace', 'trace_error'),
    },
  ];
  return all.filter(({ key }) => key in point);
}

/**
 * @param {Quantity} quantity
 * @param {Spec} spec
 * @param {boolean} si wanted, where the quantity and the job allow
 * @param {string} [component]
 * @returns {Axis & {factor: number}} the factor takes natural units to the axis's
 */
export function quantityAxis({ name, symbol, power, siUnit, components }, spec, si, component) {
  const part =
    !components || !component
      ? symbol
      : component === MAGNITUDE
        ? `|${symbol}|`
        : `${symbol}_{${component}}`;
  const length = metres(spec);
  if (si && siUnit && length)
    return { name, symbol: part, unit: siUnit, factor: HBAR_C / length ** power };
  const unit = power
    ? `${siUnit ? '*ħc*' : '1'}/${lengthUnit(spec)}${power === 1 ? '' : `^{${power}}`}`
    : '';
  return { name, symbol: part, unit, factor: 1 };
}

/** @type {(reading: Reading, factor: number) => Reading} */
export function scaled({ value, error, k }, factor) {
  return {
    k,
    value: value === null ? null : value * factor,
    error: error === null ? null : error * factor,
  };
}
