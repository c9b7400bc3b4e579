// Edits that reach into several parts of the draft.

import { draft, isObject, isPlane, listOf, objectsOf, poseTables, sweeps } from './draft.js';
import { newShape, typicalScale } from './lengths.js';
import { arrangeOverPlane } from './planes.js';
import { SHAPES } from './shapes.js';
import { tidy } from './typing.js';

/** @import { Spec } from '../types.js' */

/** @returns {Spec[]} the parts of the sweeps that name a body */
const movers = () => sweeps().flatMap((sweep) => [sweep, ...objectsOf(sweep.turns)]);

/** @type {(axis: number, length?: number) => number[]} */
export const unitVector = (axis, length = 1) =>
  Array.from({ length: draft.dimension }, (_, index) => (index === axis ? length : 0));

/**
 * @param {string} from
 * @param {string} to
 */
export function renameInSweeps(from, to) {
  if (from === to) return;
  for (const mover of movers()) if (mover.body === from) mover.body = to;
  for (const table of poseTables().filter((placements) => Object.hasOwn(placements, from))) {
    table[to] = table[from];
    delete table[from];
  }
}

/**
 * @param {Spec} shape
 * @param {number} [distance] from the origin, for each body there already is
 */
export function addBody(shape, distance = 3 * typicalScale()) {
  const bodies = listOf(draft.job.bodies);
  let name = String.fromCharCode(97 + (bodies.length % 26));
  while (draft.bodyNames.includes(name)) name += '′';
  const position = unitVector(0, tidy(-distance * Math.max(1, bodies.length - 1)));
  if (bodies.some(isPlane)) position[2] = tidy(distance);
  draft.set(['bodies'], [...bodies, { name, shape, position }]);
}

/**
 * @param {number} index
 * @param {string} type
 */
export function changeShape(index, type) {
  const path = ['bodies', index];
  const wasPlane = isPlane(draft.get(path));
  draft.set([...path, 'shape'], newShape(type, typicalScale(draft.get([...path, 'shape']))));
  if (wasPlane) for (const key of ['layers', 'rotation']) draft.set([...path, key], undefined);
  if (wasPlane || type === 'plane') arrangeOverPlane();
}

/** @param {number} index */
export function removeBody(index) {
  const names = draft.bodyNames;
  // Default names count from the start of the list, and would otherwise pass to other bodies.
  names.forEach((name, other) => draft.set(['bodies', other, 'name'], name));
  draft.set(['bodies', index], undefined);
  for (const table of poseTables()) delete table[names[index]];
  renameInSweeps(names[index], draft.bodyNames.at(-1) ?? '');
}

/**
 * @param {Spec} part of a job, with vectors of the other dimension
 * @param {boolean} turns whether it is a rotation, which has an axis only in three dimensions
 */
function convertVectors(part, turns) {
  const flat = draft.dimension === 2;
  for (const key of ['position', 'direction'].filter((name) => Array.isArray(part[name]))) {
    const [x, y, z] = part[key];
    // What lay along z would otherwise collapse onto the origin.
    part[key] = flat ? [x, x || y ? y : z] : [x, y, 0];
  }
  if (turns && flat) delete part.axis;
  if (turns && !flat) part.axis = [0, 0, 1];
  if (isObject(part.rotation)) convertVectors(part.rotation, true);
}

/** @param {number} dimension */
export function changeDimension(dimension) {
  if (dimension === draft.dimension) return;
  draft.set(['dimension'], dimension === 2 ? 2 : undefined);
  const bodies = objectsOf(draft.job.bodies);
  for (const body of bodies) {
    const radius = body.shape?.radius;
    delete body.layers;
    body.shape = newShape(
      SHAPES[body.shape?.type]?.counterpart ?? (dimension === 2 ? 'circle' : 'sphere'),
      typicalScale(body.shape),
    );
    if (radius && body.shape.radius) body.shape.radius = radius;
  }
  const placements = poseTables().flatMap((table) => Object.values(table).filter(isObject));
  for (const part of [...bodies, ...placements, ...sweeps()]) convertVectors(part, false);
  for (const turn of sweeps().flatMap((sweep) => objectsOf(sweep.turns)))
    convertVectors(turn, true);
}
