// The form for a sweep, or a grid of two.

import { lengthUnit } from '../physics/units.js';
import { div, html } from '../ui/dom.js';
import { card, hint } from '../ui/widgets.js';
import { placementFields } from './bodies.js';
import { unitVector } from './changes.js';
import { draft, isObject, isPlane, listOf } from './draft.js';
import {
  actionButton,
  choiceField,
  group,
  items,
  textField,
  valuesFields,
  vectorField,
} from './fields.js';
import { typicalScale } from './lengths.js';
import { parseAngle, parseLength, tidy } from './typing.js';

/** @import { Spec } from '../types.js' */
/** @import { Child } from '../ui/dom.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Path } from './draft.js' */

/** @type {(names: string[]) => Options} */
const asOptions = (names) => names.map((name) => [name, name]);

/** A plane moves only if nothing else can. */
const lastBody = () =>
  draft.bodyNames.filter((_, index) => !isPlane(draft.job.bodies[index])).at(-1) ??
  draft.bodyNames.at(-1);

const newTurn = () => ({ body: lastBody(), ...(draft.dimension === 3 && { axis: [0, 0, 1] }) });

/** @type {(path: Path, entry: unknown) => void} */
const append = (path, entry) => draft.set(path, [...listOf(draft.get(path)), entry]);

/** @type {(path: Path, what: string) => Child} */
function removeButton(path, what) {
  const several = listOf(draft.get(path.slice(0, -1))).length > 1;
  return (
    several && actionButton('Remove', path, () => draft.set(path, undefined), `Remove ${what}`)
  );
}

/** @type {(type: string, from: number, to: number, count: number) => Spec} */
function newLineSweep(type, from, to, count) {
  const abovePlane = listOf(draft.job.bodies).some(isPlane);
  const values = { from: tidy(from * typicalScale()), to: tidy(to * typicalScale()), count };
  return {
    type,
    body: lastBody(),
    direction: unitVector(abovePlane ? draft.dimension - 1 : 0),
    values,
  };
}

/** @param {Path} path */
function lineFields(path) {
  return [
    valuesFields([...path, 'values'], lengthUnit(draft.job), parseLength),
    div(
      'row',
      choiceField('Moving body', [...path, 'body'], asOptions(draft.bodyNames)),
      vectorField('Direction', [...path, 'direction'], draft.dimension),
    ),
  ];
}

/** @param {Path} path */
function rotationFields(path) {
  const turns = [...path, 'turns'];
  /** @param {Path} turn */
  const turnFields = (turn) =>
    group(
      turn,
      'row',
      choiceField('Rotating body', [...turn, 'body'], asOptions(draft.bodyNames)),
      draft.dimension === 3 && vectorField('Rotation axis', [...turn, 'axis'], 3),
      removeButton(turn, 'this rotation'),
    );
  return [
    items(turns, turnFields),
    div(
      'tools',
      actionButton('Rotate another body', turns, () => append(turns, newTurn())),
    ),
    valuesFields([...path, 'values'], '°', parseAngle),
  ];
}

/** @type {(path: Path, index: number) => HTMLElement} */
function poseFields(path, index) {
  const table = draft.get([...path, 'bodies']);
  const moved = Object.keys(isObject(table) ? table : {});
  const still = draft.bodyNames.filter((name) => !moved.includes(name));
  const change = (/** @type {string} */ name) => draft.set([...path, 'bodies', name], {});
  const placements = moved.map((name) => {
    const place = [...path, 'bodies', name];
    const leave = actionButton('Leave in place', place, () => draft.set(place, undefined));
    return group(place, 'stack', html('h3', {}, name, leave), placementFields(place));
  });
  return group(
    path,
    'item',
    div(
      'row',
      textField('Label', [...path, 'label'], `pose ${index + 1}`),
      still.length > 0 &&
        choiceField('Move a body', [...path, 'bodies'], asOptions(still), { value: '', change }),
      removeButton(path, `pose ${index + 1}`),
    ),
    placements,
  );
}

/** @param {Path} path */
function posesFields(path) {
  const poses = [...path, 'poses'];
  return [
    items(poses, poseFields),
    div(
      'tools',
      actionButton('Add a pose', poses, () => append(poses, { bodies: {} })),
    ),
  ];
}

/**
 * @type {Record<string, {label: string, note: string, create: () => Spec, fields: (path: Path) =>
 *   Child}>}
 */
const KINDS = {
  gap: {
    label: 'The gap',
    note: 'The least distance between the surfaces. The moving body recedes along the direction.',
    create: () => newLineSweep('gap', 0.5, 3, 6),
    fields: lineFields,
  },
  shift: {
    label: 'A shift',
    note: 'The body moves this far from its position, along the direction.',
    create: () => newLineSweep('shift', 0, 2, 5),
    fields: lineFields,
  },
  rotation: {
    label: 'An angle',
    note: 'Each body is rotated further by this angle, about its position.',
    create: () => ({ type: 'rotation', turns: [newTurn()], values: { from: 0, to: 90, count: 7 } }),
    fields: rotationFields,
  },
  poses: {
    label: 'A list of poses',
    note: 'Each pose gives some bodies a new position or rotation.',
    create: () => ({ type: 'poses', poses: [{ bodies: {} }] }),
    fields: posesFields,
  },
};

/** @param {Spec[]} sweeps */
const setSweeps = (sweeps) => draft.set(['sweep'], sweeps.length > 1 ? sweeps : sweeps[0]);

const currentSweeps = () => draft.sweepPaths.map((path) => draft.get(path));

/** @type {(path: Path, index: number) => HTMLElement} */
function sweepForm(path, index) {
  const kind = KINDS[draft.get([...path, 'type'])];
  /** @type {Options} */
  const options = Object.entries(KINDS).map(([key, { label }]) => [key, label]);
  const change = (/** @type {string} */ type) => draft.set(path, KINDS[type].create());
  const remove = () => setSweeps(currentSweeps().filter((_, other) => other !== index));
  return group(
    path,
    'item',
    div(
      'row spread',
      choiceField(index ? 'Then vary' : 'Vary', [...path, 'type'], options, { change }),
      actionButton('Remove', path, remove, `Remove sweep ${index + 1}`),
    ),
    kind?.fields && [hint(kind.note), kind.fields(path)],
  );
}

/** A turn goes before a gap, since turning afterwards would change the gap. */
function addSweep() {
  const sweeps = currentSweeps();
  setSweeps(
    sweeps[0]?.type === 'gap'
      ? [KINDS.rotation.create(), ...sweeps]
      : [...sweeps, KINDS.gap.create()],
  );
}

export function sweepCard() {
  const paths = draft.sweepPaths;
  const add = actionButton(
    paths.length ? 'Add a second sweep, for a grid' : 'Add a sweep',
    ['sweep'],
    addSweep,
  );
  return card(
    'Sweep',
    null,
    group(
      ['sweep'],
      'stack',
      paths.length
        ? paths.map(sweepForm)
        : hint('The bodies stay where they are, for a single result.'),
    ),
    paths.length < 2 && div('tools', add),
  );
}
