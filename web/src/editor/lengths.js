// The lengths in the draft: how large they are, and a change of their unit.

import { kelvinsPerNatural, lengthRatio, metres } from '../physics/units.js';
import { draft, isObject, listOf, objectsOf, poseTables, sweeps } from './draft.js';
import { SHAPES } from './shapes.js';
import { parseLength, tidy } from './typing.js';

/** @import { Spec } from '../types.js' */

/** The fields of a shape that hold lengths. In a profile, a point's third number is an angle. */
export const SHAPE_LENGTHS = [
  ...['radius', 'major_radius', 'minor_radius', 'semi_axes', 'size', 'height'],
  ...['outline', 'holes', 'vertices', 'profile'],
];

/**
 * Text such as "200 nm" has waited for a unit, and is read now.
 * @type {(value: any, factor: number) => any}
 */
function scaled(value, factor) {
  if (typeof value === 'number') return tidy(value * factor);
  if (typeof value === 'string') return parseLength(value) ?? value;
  if (Array.isArray(value)) return value.map((entry) => scaled(entry, factor));
  if (isObject(value)) scaleFields(value, ['from', 'to'], factor);
  return value;
}

/** @type {(part: unknown, keys: string[], factor: number) => void} */
function scaleFields(part, keys, factor) {
  if (!isObject(part)) return;
  for (const key of keys.filter((name) => name in part)) {
    part[key] =
      key === 'profile'
        ? listOf(part[key]).map((point) =>
            listOf(point).map((entry, index) => (index < 2 ? scaled(entry, factor) : entry)),
          )
        : scaled(part[key], factor);
  }
}

/** @type {(shape: unknown, factor: number) => void} */
function scaleShape(shape, factor) {
  if (!isObject(shape)) return;
  if (factor !== 1 && shape.type === 'mesh') shape.scale ??= 1;
  if (factor !== 1 && shape.type === 'ice_crystal') shape.size ??= 1;
  scaleFields(shape, [...SHAPE_LENGTHS, 'scale'], factor);
}

/** @param {number} factor */
function scaleDraft(factor) {
  const { job } = draft;
  const bodies = objectsOf(job.bodies);
  for (const body of bodies) {
    scaleShape(body.shape, factor);
    for (const layer of listOf(body.layers)) scaleFields(layer, ['thickness'], factor);
  }
  for (const placed of [...bodies, ...poseTables().flatMap((table) => Object.values(table))])
    scaleFields(placed, ['position'], factor);
  for (const sweep of sweeps().filter(({ type }) => type !== 'rotation'))
    scaleFields(sweep, ['values'], factor);
  scaleFields(job.discretization, ['sizes'], factor);
  scaleFields(job, ['mass', 'temperature', 'wavenumbers', 'real_wavenumbers'], 1 / factor);
  scaleFields(job.quadrature, ['cutoff'], 1 / factor);
}

/**
 * The bodies keep their real sizes and their temperature. A unit with no name just gets one.
 * @param {string} unit empty for none
 */
export function changeUnit(unit) {
  const { job } = draft;
  const before = { length_unit: job.length_unit };
  draft.set(['length_unit'], unit || undefined);
  scaleDraft(lengthRatio(before, job));
  if (!unit && metres(before) && typeof job.temperature_kelvin === 'number') {
    job.temperature = tidy(job.temperature_kelvin / kelvinsPerNatural(before));
    delete job.temperature_kelvin;
  } else if (unit && typeof job.temperature === 'number') {
    job.temperature_kelvin = Number((job.temperature * kelvinsPerNatural(job)).toPrecision(12));
    delete job.temperature;
  }
}

/**
 * The greatest length in a shape's fields; 0 for a plane or a mesh.
 * @param {Spec | undefined} shape
 */
export function reachOf(shape) {
  const profile = listOf(shape?.profile).map((point) => listOf(point).slice(0, 2));
  return SHAPE_LENGTHS.map((key) => (key === 'profile' ? profile : shape?.[key]))
    .flat(3)
    .reduce((most, length) => Math.max(most, Math.abs(length) || 0), 0);
}

/**
 * How much larger the draft's shapes are than new ones, so that what is added fits in.
 * @param {Spec} [preferred] the shape to go by, if it has a size
 */
export function typicalScale(preferred) {
  const shapes = [preferred, ...objectsOf(draft.job.bodies).map(({ shape }) => shape)];
  const scale = shapes
    .map((shape) => reachOf(shape) / reachOf(SHAPES[shape?.type]?.fields))
    .find((ratio) => ratio > 0 && ratio < Infinity);
  return Number((scale ?? 1e-6 / (metres(draft.job) ?? 1e-6)).toPrecision(2));
}

/** @type {(type: string, scale: number) => Spec} */
export function newShape(type, scale) {
  const shape = { type, ...structuredClone(SHAPES[type].fields) };
  scaleFields(shape, SHAPE_LENGTHS, scale);
  return shape;
}
