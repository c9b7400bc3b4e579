// Where the bodies go when one of them becomes a plane, or ceases to be one.

import { draft, isPlane, listOf, objectsOf, sweeps } from './draft.js';
import { reachOf, typicalScale } from './lengths.js';
import { tidy } from './typing.js';

/** @import { Spec } from '../types.js' */

/**
 * The plane stays still, and a gap is opened upward.
 * @type {(floor: string, mover: string) => void}
 */
function aimSweeps(floor, mover) {
  for (const sweep of sweeps()) {
    for (const part of [sweep, ...objectsOf(sweep.turns)])
      if (part.body === floor) part.body = mover;
    if (sweep.type === 'gap') sweep.direction = [0, 0, 1];
  }
}

/**
 * All rise alike, and so keep clear of each other.
 * @param {Spec[]} bodies
 */
function lift(bodies) {
  const lacking = bodies.map(
    ({ shape, position }) =>
      2 * (reachOf(shape) || typicalScale()) - (Number(listOf(position)[2]) || 0),
  );
  const rise = Math.max(0, ...lacking);
  for (const body of bodies) {
    const [x = 0, y = 0, z = 0] =
      bodies.length > 1 ? listOf(body.position) : [0, 0, listOf(body.position)[2]];
    body.position = [x, y, tidy((Number(z) || 0) + rise)];
  }
}

/** Two planes have values for each area, and none of these. */
function dropWhatPlatesLack() {
  const outputs = listOf(draft.job.outputs).filter((output) => output === 'force_gradient');
  draft.set(['outputs'], outputs.length ? outputs : undefined);
}

/** The first plane becomes the floor, with the other bodies above it. A second one faces down. */
export function arrangeOverPlane() {
  const bodies = objectsOf(draft.job.bodies);
  const floor = bodies.find(isPlane);
  const others = bodies.filter((body) => body !== floor);
  if (!floor || !others.length) return;
  delete floor.position;
  delete floor.rotation;
  lift(others);
  for (const lid of others.filter(isPlane)) {
    lid.rotation = { axis: [1, 0, 0], degrees: 180 };
    dropWhatPlatesLack();
  }
  const nameOf = (/** @type {unknown} */ body) => draft.bodyNames[draft.job.bodies.indexOf(body)];
  aimSweeps(nameOf(floor), nameOf(others.at(-1)));
}
