// Whether the bodies attract or repel, as far as a result's error bars can tell.

import { dot, minus, normalized, turned } from '../scene/vectors.js';
import { forceAlong, forceOn, sweepsOf } from './sweep.js';
import { formatLength } from './units.js';

/** @import { Point, Result, Spec } from '../types.js' */
/** @typedef {{sign: number, near: number, far: number}} Evidence −1 attracts, at these gaps */

/** Shapes whose position need not be their centre. */
const UNCENTRED = ['mesh', 'prism', 'revolution', 'polygon'];
/** A relative change of the gap below this may be only the rounding of a curved surface. */
const GAP_RESOLUTION = 1e-3;

/** @type {(value: number | null | undefined, error: number | null | undefined) => number} */
const certainSign = (value, error) =>
  value && Math.abs(value) > (error ?? 0) ? Math.sign(value) : 0;

/** @type {(points: Point[], sign: (point: Point) => number) => Evidence[]} */
const atEach = (points, sign) =>
  points.map((point) => ({ sign: sign(point), near: point.gap, far: point.gap }));

/**
 * The points of each run of the last sweep, by increasing value.
 * @type {(result: Result) => Point[][]}
 */
function rowsOf({ axes, points }) {
  const last = axes.length - 1;
  const count = axes[last].values.length;
  return Array.from({ length: points.length / count }, (_, row) =>
    points.slice(row * count, (row + 1) * count).sort((a, b) => a.sweep[last] - b.sweep[last]),
  );
}

/**
 * @param {Point[]} row of a shift
 * @returns {number} 1 if every step opens the gap, −1 if every step closes it, and otherwise 0
 */
function opening(row) {
  const steps = row
    .slice(1)
    .map(({ gap }, index) => certainSign(gap - row[index].gap, GAP_RESOLUTION * gap));
  return new Set(steps).size === 1 ? steps[0] : 0;
}

/**
 * The force between neighbouring gaps is minus the slope of the energy.
 * @type {(row: Point[]) => Evidence[]}
 */
function energySlopes(row) {
  const byGap = [...row].sort((a, b) => a.gap - b.gap);
  return byGap.slice(1).map((far, index) => {
    const near = byGap[index];
    const fall = near.energy && far.energy && near.energy - far.energy;
    const sign = certainSign(fall, (near.error ?? 0) + (far.error ?? 0));
    return { sign, near: near.gap, far: far.gap };
  });
}

/**
 * From a sweep that moves the bodies steadily apart or together.
 * @type {(spec: Spec, result: Result) => Evidence[]}
 */
function sweptEvidence(spec, result) {
  const type = sweepsOf(spec).at(-1)?.type;
  if (type !== 'gap' && type !== 'shift') return [];
  const rows = rowsOf(result);
  const senses = rows.map((row) => (type === 'gap' ? 1 : opening(row)));
  if (senses.includes(0)) return [];
  if (!('forces' in result.points[0])) return rows.flatMap(energySlopes);
  return rows.flatMap((row, index) =>
    atEach(row, (point) => {
      const { value, error } = forceAlong(spec, point);
      return senses[index] * certainSign(value, error);
    }),
  );
}

/**
 * The direction in which the second of two bodies would leave the first: along a plane's normal, or
 * along the line of centres.
 * @type {(bodies: Spec[]) => number[]}
 */
function outward(bodies) {
  const [first, second] = bodies.map(({ position: [x, y, z = 0] = [0, 0] }) => [x, y, z]);
  const apart = minus(second, first);
  const plane = bodies.find(({ shape }) => shape.type === 'plane');
  if (!plane) return normalized(apart);
  const { axis = [0, 0, 1], degrees = 0 } = plane.rotation ?? {};
  const normal = turned([0, 0, 1], axis, degrees);
  return normal.map((entry) => entry * Math.sign(dot(apart, normal)));
}

/**
 * From the force between two bodies that no sweep moves.
 * @type {(spec: Spec, result: Result) => Evidence[]}
 */
function unsweptEvidence(spec, { axes, bodies, points }) {
  const isCentred = (/** @type {Spec} */ { shape }) => !UNCENTRED.includes(shape.type);
  if (axes.length || bodies.length !== 2 || !spec.bodies.every(isCentred)) return [];
  const direction = outward(spec.bodies);
  if (!('forces' in points[0]) || direction.includes(NaN)) return [];
  return atEach(points, (point) => {
    const { value, error } = forceOn(point, bodies[1], direction);
    return certainSign(value, error);
  });
}

/** @type {(spec: Spec, result: Result) => Evidence[] | null} */
function forceEvidence(spec, result) {
  const { points } = result;
  if ('pressure' in points[0])
    return atEach(points, (point) => certainSign(point.pressure, point.pressure_error));
  const evidence = [...sweptEvidence(spec, result), ...unsweptEvidence(spec, result)];
  return evidence.length ? evidence : null;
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
