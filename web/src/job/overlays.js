// What can be laid over a job's curves: other jobs, and approximations.

import { MAGNITUDE, quantitiesOf } from '../physics/quantities.js';
import { PROXIMITY, sphereLaws } from '../physics/spheres.js';
import { lastMotion } from '../physics/sweep.js';
import { formatLength, metres } from '../physics/units.js';
import { extent } from '../plot/scale.js';
import { mainBody } from './selection.js';
import { curvesAlong, seriesOf } from './series.js';
import { jobTitle } from './status.js';

/** @import { Curve } from '../plot/types.js' */
/** @import { Job } from '../types.js' */
/** @import { Selection } from './selection.js' */
/** @import { JobWithResult } from './series.js' */

const THEORY_STEPS = 120;

/** @type {(job: Job, curves: Curve[]) => Curve[]} */
export function namedAfter(job, curves) {
  return curves.map((curve) => ({
    ...curve,
    label: [jobTitle(job), curve.label].filter(Boolean).join(': '),
  }));
}

/**
 * The same body in another job. The wrong one's force would have the opposite sign, so a plane never
 * stands for a finite body; and where the names differ, the one that moves stands for the one that moves.
 * @type {(job: JobWithResult, body: string, other: JobWithResult) => string}
 */
function counterpart(job, body, other) {
  /** @type {(each: JobWithResult, name: string) => boolean} */
  const isPlane = ({ spec, result }, name) =>
    spec.bodies[result.bodies.indexOf(name)].shape.type === 'plane';
  const { bodies } = other.result;
  const alike = bodies.filter((name) => isPlane(other, name) === isPlane(job, body));
  if (alike.includes(body)) return body;
  if (body === mainBody(job)) return mainBody(other);
  const still = bodies.filter((name) => name !== mainBody(other));
  const likely = [bodies[job.result.bodies.indexOf(body)], ...alike];
  return likely.find((name) => alike.includes(name) && still.includes(name)) ?? still[0];
}

/**
 * Says whose force or torque is drawn, where the names differ.
 * @type {(selection: Selection, other: Job) => string}
 */
export function assumedBody({ job, quantity, part }, other) {
  const { result } = other;
  if (!quantity.components || !result || !(quantity.key in result.points[0])) return '';
  const body = counterpart(job, part.body, { ...other, result });
  return body === part.body ? '' : `In “${jobTitle(other)}”, “${body}” stands for “${part.body}”.`;
}

/**
 * @param {Job} other
 * @param {Selection} selection
 * @returns {Curve[] | string} its curves, or why it has none for this plot
 */
export function overlayJob(other, { job, quantity, part, axis, series, along }) {
  const { spec, result } = other;
  if (!result) return `“${jobTitle(other)}” has no values yet.`;
  const same = quantitiesOf(spec, result.points[0]).find(
    ({ key, power }) => key === quantity.key && power === quantity.power,
  );
  if (!same) return `“${jobTitle(other)}” does not have this quantity.`;
  const body = counterpart(job, part.body, { ...other, result });
  const theirs = seriesOf({ ...other, result }, same, { ...part, body }, job.spec, axis.factor);
  const { kind, name, categories } = series.variables[along];
  const match = theirs.variables.findIndex(
    (variable) => variable.kind === kind && String(variable.categories) === String(categories),
  );
  if (match < 0) return `“${jobTitle(other)}” does not vary the same ${name.toLowerCase()}.`;
  return curvesAlong(theirs, match).curves;
}

/**
 * Where only one of two jobs has a unit of length, they can be compared only by assuming it.
 * @type {(job: Job, other: Job) => string}
 */
export function assumedUnit(job, other) {
  const [named, unnamed] = metres(job.spec) ? [job, other] : [other, job];
  if (!metres(named.spec) || metres(unnamed.spec)) return '';
  return `“${jobTitle(unnamed)}” has no unit of length. It is compared as if its L were ${formatLength(named.spec, 1)}.`;
}

/**
 * The closed forms give the force along the line of centres. A component can be compared with
 * that only if it is the whole force.
 * @param {Selection} selection
 * @returns {number} the component's sign, or 0 if it is not
 */
function forceSign({ job, quantity, part }) {
  const shares = job.result.points.flatMap((point) => {
    const [value, whole] = [part.component, MAGNITUDE].map(
      (component) => quantity.read(point, { ...part, component })[0].value,
    );
    return value === null || !whole ? [] : [value / whole];
  });
  return [1, -1].find((sign) => shares.every((share) => sign * share > 0.999)) ?? 0;
}

/**
 * The result's proximity force acts along the sweep's motion, and oppositely on the other body.
 * @type {(selection: Selection, force: number) => number} NaN if the plotted part is another
 */
function plottedShare({ job, part }, force) {
  if (part.component === MAGNITUDE) return Math.abs(force);
  const motion = lastMotion(job.spec);
  const share = motion?.direction['xyz'.indexOf(part.component)] ?? 0;
  return Math.abs(share) > 0.999 ? share * (part.body === motion?.body ? force : -force) : NaN;
}

/**
 * @param {Selection} selection
 * @returns {Curve[]} the result's own proximity estimate, if it fits this plot
 */
function proximityCurves(selection) {
  const { job, quantity, axis, series } = selection;
  if (series.variables.length > 1 || !['energy', 'forces'].includes(quantity.key)) return [];
  const data = series.samples.flatMap(({ at, point }) => {
    const { energy, force } = job.result.points[point].proximity ?? {};
    const y = quantity.key === 'energy' ? energy : plottedShare(selection, force ?? NaN);
    return y ? [{ x: at[0], y: axis.factor * y }] : [];
  });
  return data.length > 1 ? [{ label: PROXIMITY, theory: true, data }] : [];
}

/**
 * @param {Selection} selection
 * @returns {Curve[]} the approximations that apply to this plot
 */
export function theoryCurves(selection) {
  const own = proximityCurves(selection);
  return [...closedForms(selection).filter(({ label }) => label !== own[0]?.label), ...own];
}

/** @type {(selection: Selection) => Curve[]} */
function closedForms(selection) {
  const { job, quantity, axis, series, along } = selection;
  const { kind, values } = series.variables[along];
  // A later sweep may move the bodies off the gap that an earlier one set.
  const trueGap =
    kind === 'gap' &&
    series.samples.every(
      ({ at, point }) => Math.abs(job.result.points[point].gap / at[along] - 1) < 1e-3,
    );
  const sign = quantity.key === 'forces' ? forceSign(selection) : Number(quantity.key === 'energy');
  if (!trueGap || !sign) return [];
  const [low, high] = extent(values);
  const gaps = Array.from(
    { length: THEORY_STEPS + 1 },
    (_, step) => (low / 2) * ((2.5 * high) / low) ** (step / THEORY_STEPS),
  );
  return sphereLaws(job.spec).map(({ label, energy, attraction }) => {
    const law = quantity.key === 'energy' ? energy : attraction;
    return { label, theory: true, data: gaps.map((x) => ({ x, y: sign * axis.factor * law(x) })) };
  });
}
