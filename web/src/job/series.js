// One quantity of one job, as samples over its variables: the sweep's axes and the wavenumber.

import { scaled } from '../physics/quantities.js';
import { describeAxis, wavenumberAxis } from '../physics/sweep.js';
import { lengthRatio } from '../physics/units.js';
import { reading } from '../plot/reading.js';

/** @import { Part, Quantity, Reading } from '../physics/quantities.js' */
/** @import { Axis, Curve } from '../plot/types.js' */
/** @import { Job, Result, Spec } from '../types.js' */

/** @typedef {Job & {result: Result}} JobWithResult */
/** @typedef {Axis & {kind: string, values: number[]}} Variable */
/** @typedef {Reading & {at: number[], point: number, provisional: boolean}} Sample */
/** @typedef {{variables: Variable[], samples: Sample[]}} Series */

const MOST_CURVES = 8;
/** @type {Record<string, number>} */
const LENGTH_POWERS = { gap: 1, shift: 1, wavenumber: -1, rotation: 0, poses: 0 };

/**
 * @param {JobWithResult} job
 * @param {Quantity} quantity
 * @param {Part} part
 * @param {Spec} host the job in whose length unit it is wanted
 * @param {number} factor from that job's natural units to those shown
 * @returns {Series}
 */
export function seriesOf({ spec, result }, quantity, part, host, factor) {
  const ratio = lengthRatio(spec, host);
  // A job with no sweep is one point of a curve against the gap.
  /** @type {Result['axes']} */
  const axes = result.axes.length
    ? result.axes
    : [{ type: 'gap', bodies: [], values: [result.points[0].gap] }];
  /** @type {Variable[]} */
  const variables = axes.map((axis) => ({
    ...describeAxis(axis, host),
    kind: axis.type,
    values: axis.values,
  }));
  const wavenumbers = quantity.read(result.points[0], part).flatMap(({ k }) => k ?? []);
  if (wavenumbers.length)
    variables.push({ ...wavenumberAxis(host), kind: 'wavenumber', values: wavenumbers });

  /** @type {(value: number, index: number) => number} */
  const converted = (value, index) => value * ratio ** LENGTH_POWERS[variables[index].kind];
  const samples = result.points.flatMap((point, index) =>
    quantity.read(point, part).map((entry) => ({
      ...scaled(entry, factor / ratio ** quantity.power),
      at: (point.sweep.length ? point.sweep : [point.gap]).concat(entry.k ?? []).map(converted),
      point: index,
      provisional: point.provisional,
    })),
  );
  return { variables, samples };
}

/**
 * The indices of the variables that take several values.
 * @type {(series: Series) => number[]}
 */
export const varying = ({ variables }) =>
  variables.flatMap(({ values }, index) => (values.length > 1 ? [index] : []));

/**
 * A curve along one variable for each value of the others. Where they are too many to read, an
 * even choice of them, and the one through the chosen point.
 * @param {Series} series
 * @param {number} along
 * @param {number} [chosen] absent for a job that is laid over another
 * @returns {{curves: Curve[], omitted: number}}
 */
export function curvesAlong(series, along, chosen) {
  const others = [...series.variables.keys()].filter((index) => index !== along);
  /** @type {Map<string, Sample[]>} */
  const families = new Map();
  for (const sample of series.samples) {
    const key = others.map((index) => sample.at[index]).join();
    if (!families.has(key)) families.set(key, []);
    families.get(key)?.push(sample);
  }
  const all = [...families.values()];
  const through = all.findIndex((samples) => samples.some(({ point }) => point === chosen));
  const stride = Math.ceil(all.length / MOST_CURVES);
  const curves = all
    .filter((_, index) => index % stride === 0 || index === through)
    .map((samples) => ({
      label: others
        .map((index) => reading(series.variables[index], samples[0].at[index]).textContent)
        .join(', '),
      data: samples.flatMap(({ at, value, error, provisional, point }) =>
        value === null
          ? []
          : [
              {
                x: at[along],
                y: value,
                error,
                provisional,
                point: chosen === undefined ? undefined : point,
              },
            ],
      ),
    }));
  return { curves, omitted: all.length - curves.length };
}
