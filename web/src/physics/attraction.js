// Whether the bodies attract or repel, as far as a result's error bars can tell.

import { forceAlong, sweepsOf } from './sweep.js';
import { formatLength } from './units.js';

/** @import { Point, Result, Spec } from '../types.js' */
/** @typedef {{sign: number, near: number, far: number}} Evidence −1 attracts, at these gaps */

/** @type {(value: number | null | undefined, error: number | null | undefined) => number} */
const certainSign = (value, error) =>
  value && Math.abs(value) > (error ?? 0) ? Math.sign(value) : 0;

/** @type {(points: Point[], sign: (point: Point) => number) => Evidence[]} */
const atEach = (points, sign) =>
  points.map((point) => ({ sign: sign(point), near: point.gap, far: point.gap }));

/**
 * The force between neighbouring gaps is minus the slope of the energy.
 * @param {Result} result whose last axis is the gap
 * @returns {Evidence[]}
 */
function energySlopes({ axes, points }) {
  const count = axes[axes.length - 1].values.length;
  return Array.from({ length: points.length / count }, (_, row) =>
    points.slice(row * count, (row + 1) * count).sort((a, b) => a.gap - b.gap),
  ).flatMap((row) =>
    row.slice(1).map((far, index) => {
      const near = row[index];
      const fall = near.energy && far.energy && near.energy - far.energy;
      const sign = certainSign(fall, (near.error ?? 0) + (far.error ?? 0));
      return { sign, near: near.gap, far: far.gap };
    }),
  );
}

/** @type {(spec: Spec, result: Result) => Evidence[] | null} */
function forceEvidence(spec, result) {
  const { points } = result;
  if ('pressure' in points[0])
    return atEach(points, (point) => certainSign(point.pressure, point.pressure_error));
  if (sweepsOf(spec).at(-1)?.type !== 'gap') return null;
  if ('forces' in points[0])
    return atEach(points, (point) => {
      const { value, error } = forceAlong(spec, point);
      return certainSign(value, error);
    });
  const slopes = energySlopes(result);
  return slopes.length ? slopes : null;
}

/** @param {number} sign */
const word = (sign) => (sign < 0 ? 'attractive' : 'repulsive');

/**
 * @param {Spec} spec
 * @param {Result} result
 * @returns {string} empty if nothing can be said
 */
export function attraction(spec, result) {
  const forces = forceEvidence(spec, result);
  const known = (forces ?? atEach(result.points, ({ energy, error }) => certainSign(energy, error)))
    .filter(({ sign }) => sign)
    .sort((a, b) => a.near - b.near);
  if (!known.length) return '';
  const changes = known.flatMap(({ sign }, index) =>
    index && sign !== known[index - 1].sign ? [index] : [],
  );
  const basis = forces ? '' : ', by the sign of the energy';
  if (!changes.length) return word(known[0].sign) + basis;
  if (changes.length > 1 || !forces || result.axes.length > 1)
    return `attractive in places and repulsive in others${basis}`;
  const [inner, outer] = [known[changes[0] - 1], known[changes[0]]];
  return (
    `${word(inner.sign)} up to ${formatLength(spec, inner.near)}, ` +
    `${word(outer.sign)} from ${formatLength(spec, outer.far)}`
  );
}
