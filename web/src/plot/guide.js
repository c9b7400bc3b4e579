// The line that guides the eye through a curve's points.

import { curveMonotoneX, line } from 'd3-shape';

/** @import { Frame } from './frame.js' */
/** @import { Datum } from './types.js' */

const STEPS = 12;

// A monotone spline has no extremum between points, so it invents no feature.
const spline = line().curve(curveMonotoneX);

/**
 * Samples of the spline through some points.
 * @param {[number, number][]} points
 */
function sampled(points) {
  const samples = [points[0]];
  /** @type {(...controls: number[]) => void} */
  const bezierCurveTo = (x1, y1, x2, y2, x3, y3) => {
    const [x0, y0] = samples[samples.length - 1];
    for (let step = 1; step <= STEPS; step++) {
      const [t, u] = [step / STEPS, 1 - step / STEPS];
      const [a, b, c, d] = [u ** 3, 3 * u * u * t, 3 * u * t * t, t ** 3];
      samples.push([a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3]);
    }
  };
  const recorder = /** @type {any} */ ({ moveTo() {}, bezierCurveTo });
  line().curve(curveMonotoneX).context(recorder)(points);
  return samples;
}

/**
 * @param {Datum[]} data
 * @param {Frame} frame
 * @param {boolean | undefined} decays A steep decay is splined in the logarithm of its values,
 *   where it is nearly straight. A spline of the values would bulge visibly off the true curve.
 * @returns {string | null} an SVG path
 */
export function guidePath(data, frame, decays) {
  const sorted = [...data].sort((a, b) => a.x - b.x);
  const sign = Math.sign(sorted[0]?.y);
  if (!decays || sorted.length < 3 || !sorted.every(({ y }) => sign * y > 0)) {
    return spline(sorted.map(({ x, y }) => [frame.x(x), frame.y(y)]));
  }
  const samples = sampled(sorted.map(({ x, y }) => [frame.x(x), Math.log(sign * y)]));
  return line()(samples.map(([left, logarithm]) => [left, frame.y(sign * Math.exp(logarithm))]));
}
