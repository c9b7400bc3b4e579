// The quantities that a result may hold: how to read each, and its units.

import { forceAlong, lastMotion } from './sweep.js';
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
 * @property {boolean} [spectral] it has a reading for each wavenumber
 * @property {boolean} [derived] from the others, by the dashboard
 * @property {(point: Point, part: Part) => Reading[]} read one reading, or one for each wavenumber
 */

const CARTESIAN = ['x', 'y', 'z'];
/** Relative, of the integral that gives the proximity estimate. */
const PROXIMITY_ACCURACY = 1e-4;
export const MAGNITUDE = 'magnitude';

/**
 * @param {'energy' | 'trace' | 'energy_per_length' | 'energy_per_area' | 'pressure' |
 *   'force_gradient'} key
 * @returns {Pick<Quantity, 'key' | 'read'>}
 */
const scalar = (key) => ({
  key,
  read: (point) => [
    {
      value: point[key] ?? null,
      error: point[key === 'energy' ? 'error' : /** @type {const} */ (`${key}_error`)] ?? null,
    },
  ],
});

/**
 * A quantity over its value in the proximity-force approximation.
 * @param {'energy' | 'force'} key
 * @param {(point: Point) => Reading} exact
 * @returns {Quantity}
 */
function overProximity(key, exact) {
  const symbol = key === 'energy' ? '*E*' : '*F*';
  /** @param {Point} point */
  const read = (point) => {
    const [{ value, error }, estimate] = [exact(point), point.proximity?.[key]];
    if (!estimate || value === null) return [{ value: null, error: null }];
    return [
      {
        value: value / estimate,
        error:
          error === null
            ? null
            : (error + PROXIMITY_ACCURACY * Math.abs(value)) / Math.abs(estimate),
      },
    ];
  };
  const name = `${key === 'energy' ? 'Energy' : 'Force'} / PFA`;
  return {
    key: `${key}_ratio`,
    name,
    symbol: `${symbol}/${symbol}_{PFA}`,
    power: 0,
    derived: true,
    read,
  };
}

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
 * @returns {Pick<Quantity, 'key' | 'read' | 'power' | 'spectral'>}
 */
function spectrum(key) {
  return {
    key,
    power: 0,
    spectral: true,
    read: (point) =>
      (point[key] ?? []).map(({ k, value, error }) => ({ k, value, error: error ?? null })),
  };
}

/** @type {(spec: Spec) => Quantity} */
export function integrandOf({ bodies }) {
  const plates = bodies.every((/** @type {Spec} */ { shape }) => shape.type === 'plane');
  return plates
    ? { name: 'Log-determinant per area', symbol: 'Ξ(i*k*)/*A*', ...spectrum('xi'), power: 2 }
    : { name: 'Log-determinant', symbol: 'Ξ(i*k*)', ...spectrum('xi') };
}

/**
 * @param {Spec} spec
 * @param {Point} point any of its result's
 * @returns {Quantity[]}
 */
export function quantitiesOf(spec, point) {
  if (spec.real_wavenumbers)
    return [{ name: 'Spectral shift', symbol: '*ξ*(*k*)', ...spectrum('spectral_shift') }];
  if (spec.wavenumbers) return [integrandOf(spec)];
  const flat = spec.dimension === 2;
  const plates = 'pressure' in point;
  const energy = spec.temperature || spec.temperature_kelvin ? 'Free energy' : 'Energy';
  const all = [
    plates
      ? {
          name: `${energy} per area`,
          symbol: '*E*/*A*',
          power: 3,
          siUnit: 'J/m^{2}',
          ...scalar('energy_per_area'),
        }
      : { name: energy, symbol: '*E*', power: 1, siUnit: 'J', ...scalar('energy') },
    {
      name: 'Energy per length',
      symbol: '*E*/*ℓ*',
      power: 2,
      siUnit: 'J/m',
      ...scalar('energy_per_length'),
    },
    { name: 'Pressure', symbol: '*P*', power: 4, siUnit: 'Pa', ...scalar('pressure') },
    {
      name: 'Force',
      symbol: '*F*',
      power: 2,
      siUnit: 'N',
      ...load('forces', 'force_errors', flat ? ['x', 'y'] : CARTESIAN),
    },
    plates
      ? {
          name: 'Pressure gradient',
          symbol: '*P*′',
          power: 5,
          siUnit: 'Pa/m',
          ...scalar('force_gradient'),
        }
      : {
          name: 'Force gradient',
          symbol: '*F*′',
          power: 3,
          siUnit: 'N/m',
          ...scalar('force_gradient'),
        },
    {
      name: 'Torque',
      symbol: '*τ*',
      power: 1,
      siUnit: 'N m',
      ...load('torques', 'torque_errors', flat ? ['z'] : CARTESIAN),
    },
    { name: 'Trace', symbol: 'Tr *D*_{f}', power: spec.trace_exponent, ...scalar('trace') },
  ];
  return [...all.filter(({ key }) => key in point), ...proximityRatios(spec, point)];
}

/** @type {(spec: Spec, point: Point) => Quantity[]} */
function proximityRatios(spec, point) {
  if (!point.proximity) return [];
  const ratios = [
    overProximity('energy', ({ energy = null, error }) => ({ value: energy, error })),
  ];
  if ('forces' in point && lastMotion(spec))
    ratios.unshift(overProximity('force', (each) => forceAlong(spec, each)));
  return ratios;
}

/**
 * @param {Quantity} quantity
 * @param {Spec} spec
 * @param {boolean} si wanted, where the quantity and the job allow
 * @param {string} [component]
 * @returns {Axis & {factor: number}} the factor takes natural units to the axis's
 */
export function quantityAxis(
  { name: own, symbol, power, siUnit, components, derived },
  spec,
  si,
  component,
) {
  const name = derived ? 'Ratio' : own;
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
