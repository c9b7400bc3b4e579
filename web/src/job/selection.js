// What a job's page shows: the user's choices, and sensible ones where the user has made none.

import { MAGNITUDE, quantitiesOf, quantityAxis } from '../physics/quantities.js';
import { metres } from '../physics/units.js';
import { extent } from '../plot/scale.js';
import { seriesOf, varying } from './series.js';

/** @import { Quantity } from '../physics/quantities.js' */
/** @import { Point } from '../types.js' */
/** @import { Relation } from './ratios.js' */
/** @import { JobWithResult, Series } from './series.js' */

/**
 * @typedef {object} Choices
 * @property {number} point
 * @property {string} [quantity]
 * @property {string} [body]
 * @property {string} [component]
 * @property {string} [along] a variable's index, or "map" for both axes of a grid
 * @property {boolean} [natural] units, though the job has SI ones
 * @property {boolean} [logX]
 * @property {boolean} [logY]
 * @property {string[]} theories the labels of those shown
 * @property {string} [relation] of other jobs to this one: "ratio", "difference" or none
 * @property {boolean} [logRelative]
 * @property {boolean} [logTerms]
 * @property {boolean} [logIntegrand]
 * @property {string} [eigenvalueNode]
 */

/** @typedef {(change: Partial<Choices>) => void} Choose */

/** @type {(quantities: Quantity[]) => Quantity} */
function askedFor(quantities) {
  const wanted = quantities.find(({ key }) =>
    ['pressure', 'forces', 'force_gradient', 'torques'].includes(key),
  );
  return wanted ?? quantities[0];
}

/**
 * The body that moves, but not a plane.
 * @type {(job: JobWithResult) => string}
 */
export function mainBody({ spec, result: { axes, bodies } }) {
  const finite = bodies.filter((_, index) => spec.bodies[index].shape.type !== 'plane');
  return axes[0]?.bodies.find((name) => finite.includes(name)) ?? finite.at(-1) ?? bodies[0];
}

/** @type {(points: Point[], quantity: Quantity, body: string) => string} */
function largestComponent(points, quantity, body) {
  const components = quantity.components?.filter((component) => component !== MAGNITUDE) ?? [];
  const sizes = components.map((component) =>
    points.reduce(
      (sum, point) => sum + Math.abs(quantity.read(point, { body, component })[0].value ?? 0),
      0,
    ),
  );
  return components[sizes.indexOf(Math.max(...sizes))] ?? '';
}

/**
 * The variable with the most values.
 * @type {(series: Series) => number}
 */
function longestVariable({ variables }) {
  const counts = variables.map(({ values }) => values.length);
  return counts.lastIndexOf(Math.max(...counts));
}

/**
 * @param {JobWithResult} job
 * @param {Choices} choices
 * @param {boolean} alone with no job laid over it
 */
export function resolve(job, choices, alone) {
  const { spec, result } = job;
  const quantities = quantitiesOf(spec, result.points[0]);
  const quantity = quantities.find(({ key }) => key === choices.quantity) ?? askedFor(quantities);
  const body = choices.body ?? mainBody(job);
  const component =
    quantity.components?.find((name) => name === choices.component) ??
    largestComponent(result.points, quantity, body);
  const part = { body, component };
  const si = !choices.natural && metres(spec) !== undefined;
  const axis = quantityAxis(quantity, spec, si, component);
  const series = seriesOf(job, quantity, part, spec, axis.factor);
  const isGrid =
    series.variables.length === 2 && result.axes.length === 2 && varying(series).length === 2;
  const asMap = isGrid && (choices.along ?? (alone ? 'map' : '')) === 'map';
  const along = Number.isInteger(Number(choices.along))
    ? Number(choices.along)
    : longestVariable(series);

  // A gap over a wide range is a power law's territory.
  const { kind, values } = series.variables[along];
  const [low, high] = extent(values);
  const wide = kind === 'gap' && high >= 8 * low;
  const canLogX = !asMap && low >= 0 && high > 0 && kind !== 'poses';
  const relation = /** @type {Relation | ''} */ ((!alone && !asMap && choices.relation) || '');
  const logX = canLogX && (choices.logX ?? wide);
  const isRelative = Boolean(relation || quantity.derived);
  const logY = isRelative ? (choices.logRelative ?? false) : (choices.logY ?? wide);
  return {
    job,
    quantities,
    quantity,
    part,
    si,
    axis,
    series,
    isGrid,
    asMap,
    along,
    canLogX,
    logX,
    logY,
    relation,
    isRelative,
  };
}

/** @typedef {ReturnType<typeof resolve>} Selection */
