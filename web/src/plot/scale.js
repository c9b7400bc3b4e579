// From values to positions, ticks and an axis title.

import { scaleLinear, scaleLog } from 'd3-scale';
import { formatNumber } from '../ui/format.js';

/** @import { Axis } from './types.js' */
/** @typedef {{at: number, label: string, plain?: boolean}} Tick `plain` labels hold no markup */

/**
 * @typedef {object} Scale
 * @property {(value: number) => number} place from 0 to 1 along the axis
 * @property {(count: number) => Tick[]} ticks about so many with labels, and minor ones without
 * @property {string} title
 */

const MARGIN = 0.05;
const MOST_SIGNED_DECADES = 10;

/**
 * @param {Axis} axis
 * @param {string} [symbol]
 * @param {number} [exponent] of a power of ten taken out of the tick labels
 */
export function axisTitle(axis, symbol = axis.symbol, exponent = 0) {
  const unit = [exponent ? `10^{${formatNumber(exponent)}}` : '', axis.unit].join(' ').trim();
  return [axis.name, symbol, unit && `(${unit})`].filter(Boolean).join(' ');
}

/**
 * @param {number[]} values
 * @returns {[number, number]}
 */
export function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  return [low, values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** @param {number[]} values */
export const changesSign = (values) =>
  values.some((value) => value < 0) && values.some((value) => value > 0);

/**
 * @param {number[]} values
 * @param {number} margin a share of their span
 * @param {number} lone the margin of a single value
 */
function padded(values, margin, lone) {
  const [low, high] = values.length ? extent(values) : [0, 1];
  const room = high - low > 1e-12 * Math.abs(high) ? margin * (high - low) : lone;
  return [low - room, high + room];
}

/**
 * @param {number[]} ticks equally spaced
 * @param {number} exponent
 */
function decimalLabels(ticks, exponent) {
  const step = ticks.length > 1 ? Math.abs(ticks[1] - ticks[0]) : Math.abs(ticks[0]) || 1;
  const decimals = Math.max(0, Math.ceil(exponent - Math.log10(step) - 1e-6));
  return ticks.map((tick) =>
    (tick / 10 ** exponent).toFixed(Math.min(decimals, 20)).replace('-', '−'),
  );
}

/**
 * @param {Axis} axis
 * @param {number[]} values
 * @param {number} margin
 * @returns {Scale}
 */
function linearScale(axis, values, margin) {
  const domain = padded(values, margin, Math.abs(values[0]) / 10 || 1);
  const place = scaleLinear().domain(domain);
  const size = Math.floor(Math.log10(Math.max(...domain.map(Math.abs))));
  const exponent = size < -2 || size > 4 ? size : 0;
  /** @param {number} count */
  const ticks = (count) => {
    const marks = place.ticks(count).filter((mark) => !axis.whole || Number.isInteger(mark));
    return decimalLabels(marks, exponent).map((label, index) => ({
      at: place(marks[index]),
      label,
    }));
  };
  return { place, ticks, title: axisTitle(axis, axis.symbol, exponent) };
}

/**
 * @param {number[]} domain
 * @param {number} count
 * @returns {[value: number, label: string][]}
 */
function logarithmicMarks([low, high], count) {
  const decades = Math.log10(high / low);
  const stride = Math.ceil(decades / count);
  const ordinary = low >= 1e-3 && high < 1e5;
  if (decades < 0.6) {
    const even = scaleLinear()
      .domain([low, high])
      .ticks(ordinary ? count : count / 2);
    return even.map((value) => [value, formatNumber(value, 12)]);
  }
  /** @type {[number, string][]} */
  const marks = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
    for (let digit = 1; digit <= (stride > 1 ? 1 : 9); digit++) {
      const value = Number(`${digit}e${power}`);
      const named =
        digit === 1 ? power % stride === 0 : decades < 2 && (digit === 2 || digit === 5);
      const scientific = `${digit > 1 ? `${digit}×` : ''}10^{${formatNumber(power)}}`;
      const label = ordinary ? formatNumber(value) : scientific;
      if (value >= low && value <= high) marks.push([value, named ? label : '']);
    }
  }
  return marks;
}

/**
 * Casimir energies are negative, so a logarithmic axis shows magnitudes, and its title says so.
 * @param {Axis} axis
 * @param {number[]} values
 * @param {number} margin
 * @returns {Scale}
 */
function logarithmicScale(axis, values, margin) {
  const logarithms = values.filter(Boolean).map((value) => Math.log10(Math.abs(value)));
  const domain = padded(logarithms, margin, 0.5).map((logarithm) => 10 ** logarithm);
  const scale = scaleLog().domain(domain);
  const sign = values.some((value) => value < 0) ? -1 : 1;
  const symbol = `${sign < 0 ? '−' : ''}${axis.symbol}`;
  return {
    place: (value) => scale(sign * value),
    ticks: (count) =>
      logarithmicMarks(domain, count).map(([value, label]) => ({ at: scale(value), label })),
    title: axisTitle(axis, symbol),
  };
}

/**
 * For values of both signs: asinh(5 value / unit), which is logarithmic on each side of a linear
 * stretch through zero. The unit is the decade of the least magnitude, within reason.
 * @param {Axis} axis
 * @param {number[]} values
 * @param {number} margin
 * @returns {Scale}
 */
function signedLogarithmicScale(axis, values, margin) {
  const [least, most] = extent(values.filter(Boolean).map((value) => Math.log10(Math.abs(value))));
  const first = Math.floor(Math.max(least, most - MOST_SIGNED_DECADES));
  /** @param {number} value */
  const stretched = (value) => Math.asinh((5 * value) / 10 ** first);
  const linear = scaleLinear().domain(padded(values.map(stretched), margin, 1));
  /** @param {number} value */
  const place = (value) => linear(stretched(value));
  /** @param {number} count */
  const ticks = (count) => {
    const powers = Array.from({ length: Math.ceil(most) - first + 1 }, (_, step) => first + step);
    const stride = Math.ceil(
      1 / (place(10 ** (first + 2)) - place(10 ** (first + 1))) / (1.5 * count),
    );
    const marks = powers.flatMap((power) =>
      [-1, 1].map((sign) => ({
        at: place(sign * 10 ** power),
        label:
          (power - first + 1) % stride ? '' : `${sign < 0 ? '−' : ''}10^{${formatNumber(power)}}`,
      })),
    );
    return [...marks, { at: place(0), label: '0' }]
      .filter(({ at }) => at >= 0 && at <= 1)
      .sort((a, b) => a.at - b.at);
  };
  return { place, ticks, title: axisTitle(axis) };
}

/**
 * Equal bands, one for each of the values 0, 1, ...
 * @param {Axis} axis
 * @param {string[]} labels
 * @returns {Scale}
 */
export function bandScale(axis, labels) {
  /** @param {number} index */
  const place = (index) => (index + 0.5) / labels.length;
  /** @param {number} count */
  const ticks = (count) =>
    labels
      .map((label, index) => ({ at: place(index), label, plain: true }))
      .filter((_, index) => index % Math.ceil(labels.length / (1.5 * count)) === 0);
  return { place, ticks, title: axisTitle(axis) };
}

/**
 * @param {Axis} axis
 * @param {number[]} values that it must hold
 * @param {boolean | undefined} log
 * @param {number} [margin]
 */
export function fitScale(axis, values, log, margin = MARGIN) {
  if (axis.categories) return bandScale(axis, axis.categories);
  if (log && changesSign(values)) return signedLogarithmicScale(axis, values, margin);
  return (log ? logarithmicScale : linearScale)(axis, values, margin);
}
