// What is known in closed form for spheres: ideal mirrors for a massless field at zero
// temperature. Each law is a sum of powers of a distance, so its force is exact too.

/** @import { Spec } from '../types.js' */

/**
 * @typedef {object} Law
 * @property {string} label
 * @property {(gap: number) => number} energy
 * @property {(gap: number) => number} attraction the energy's derivative
 */

export const PROXIMITY = 'Proximity-force estimate';

/**
 * @param {string} label
 * @param {number} offset added to the gap to give the distance
 * @param {[coefficient: number, power: number][]} terms
 * @returns {Law}
 */
function powerLaw(label, offset, terms) {
  return {
    label,
    energy: (gap) => terms.reduce((sum, [c, power]) => sum + c * (gap + offset) ** power, 0),
    attraction: (gap) =>
      terms.reduce((sum, [c, power]) => sum + power * c * (gap + offset) ** (power - 1), 0),
  };
}

/**
 * Emig, Graham, Jaffe and Kardar's E = -(1/πl) Σ b_n(η) (r/l)^(n+2), for radii r and ηr and a
 * distance l between the centres. With the signs of b_n below, the leading term attracts.
 * @param {number} r
 * @param {number} other
 */
function largeDistanceSeries(r, other) {
  const eta = other / r;
  /** @type {(m: number, n: number) => number} */
  const pair = (m, n) => eta ** m + eta ** n;
  const b = [
    eta / 4,
    pair(1, 2) / 8,
    (34 * pair(1, 3) + 9 * eta ** 2) / 48,
    (2 * pair(1, 4) + 23 * pair(2, 3)) / 32,
    (8352 * pair(1, 5) + 1995 * pair(2, 4) + 38980 * eta ** 3) / 5760,
    (-1344 * pair(1, 6) + 5478 * pair(2, 5) + 2357 * pair(3, 4)) / 2304,
  ];
  return powerLaw(
    'Large-distance series',
    r + other,
    b.map((bn, n) => [(-bn * r ** (n + 2)) / Math.PI, -(n + 3)]),
  );
}

/**
 * Dirichlet plates have -π²/(1440 d³) for each area, half the electromagnetic figure. Summed over
 * a paraboloidal gap, that gives E = -π³R/(1440 d²), where 1/R is the sum of the curvatures.
 * @param {number[]} radii
 * @param {number} polarizations
 */
function proximityForce(radii, polarizations) {
  const curvature = radii.reduce((sum, radius) => sum + 1 / radius, 0);
  return powerLaw(PROXIMITY, 0, [[(-polarizations * Math.PI ** 3) / (1440 * curvature), -2]]);
}

/**
 * @param {Spec} spec
 * @returns {Law[]} those that apply to this job
 */
export function sphereLaws(spec) {
  /** @type {{type: string, radius: number}[]} */
  const shapes = spec.bodies.map((/** @type {Spec} */ body) => body.shape);
  if (shapes.length !== 2 || spec.mass || spec.temperature || spec.temperature_kelvin) return [];
  /** @param {Spec} body */
  const isIdeal = ({ boundary = 'dirichlet', material = 'perfect_conductor', layers }) =>
    boundary === 'dirichlet' && material === 'perfect_conductor' && !layers?.length;
  if (!spec.bodies.every(isIdeal) || spec.materials || (spec.medium ?? 'vacuum') !== 'vacuum')
    return [];
  const radii = shapes.filter(({ type }) => type === 'sphere').map(({ radius }) => radius);
  if (!radii.length || !shapes.every(({ type }) => type === 'sphere' || type === 'plane'))
    return [];
  if (spec.field === 'electromagnetic') return [proximityForce(radii, 2)];
  const series = radii.length === 2 ? [largeDistanceSeries(radii[0], radii[1])] : [];
  return [...series, proximityForce(radii, 1)];
}
