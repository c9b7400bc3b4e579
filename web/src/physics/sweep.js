// The axes of a sweep, and how its points are numbered: the last axis varies fastest.

import { normalized } from '../scene/vectors.js';
import { lengthUnit } from './units.js';

/** @import { Axis } from '../plot/types.js' */
/** @import { Point, Spec, SweepAxis } from '../types.js' */
/** @import { Reading } from './quantities.js' */

/**
 * @param {SweepAxis} axis
 * @param {Spec} spec
 * @returns {Axis}
 */
export function describeAxis({ type, values, labels }, spec) {
  if (type === 'gap') return { name: 'Gap', symbol: '*d*', unit: lengthUnit(spec), decay: true };
  if (type === 'shift') return { name: 'Shift', symbol: '*s*', unit: lengthUnit(spec) };
  if (type === 'rotation') return { name: 'Angle', symbol: '*θ*', unit: '°' };
  const categories = values.map((index) => labels?.[index] || `pose ${index + 1}`);
  return { name: 'Pose', symbol: '', unit: '', categories };
}

/** @type {(spec: Spec) => Axis} */
export const wavenumberAxis = (spec) => ({
  name: 'Wavenumber',
  symbol: '*k*',
  unit: `1/${lengthUnit(spec)}`,
  decay: !spec.real_wavenumbers,
});

/** @type {(axes: SweepAxis[], point: number) => number[]} */
export function axisIndices(axes, point) {
  const fast = axes[1]?.values.length ?? 1;
  return [Math.floor(point / fast), point % fast].slice(0, axes.length);
}

/** @type {(axes: SweepAxis[], indices: number[]) => number} */
export const pointAt = (axes, indices) =>
  axes.reduce((point, axis, i) => point * axis.values.length + indices[i], 0);

/** @type {(spec: Spec) => Spec[]} */
export const sweepsOf = (spec) => [spec.sweep ?? []].flat();

/**
 * The motion along which the force gradient and the proximity estimate are taken.
 * @type {(spec: Spec) => {body: string, direction: number[]} | undefined}
 */
export function lastMotion(spec) {
  const sweep = sweepsOf(spec)
    .filter(({ direction }) => direction)
    .at(-1);
  return sweep && { body: sweep.body, direction: normalized(sweep.direction) };
}

/**
 * The force on a body, along a unit vector.
 * @type {(point: Point, body: string, direction: number[]) => Reading}
 */
export function forceOn({ forces, force_errors }, body, direction) {
  const force = forces?.[body];
  if (!Array.isArray(force) || force.includes(null)) return { value: null, error: null };
  const value = direction.reduce((sum, entry, axis) => sum + entry * Number(force[axis]), 0);
  return { value, error: force_errors?.[body] ?? null };
}

/**
 * The force on the body of the last motion, along it.
 * @type {(spec: Spec, point: Point) => Reading}
 */
export function forceAlong(spec, point) {
  const { body = '', direction = [] } = lastMotion(spec) ?? {};
  return forceOn(point, body, direction);
}
