// The form for the bodies.

import { chooseMeshButton } from '../meshes/upload.js';
import { meshName } from '../meshes/report.js';
import { lengthUnit } from '../physics/units.js';
import { bodyColour, swatch } from '../scene/colours.js';
import { div, html } from '../ui/dom.js';
import { capitalized } from '../ui/format.js';
import { card, hint, segmented } from '../ui/widgets.js';
import { addBody, changeDimension, changeShape, removeBody, renameInSweeps } from './changes.js';
import { draft } from './draft.js';
import {
  actionButton,
  choiceField,
  cornersField,
  edit,
  edits,
  field,
  group,
  input,
  items,
  numberField,
  reshape,
  vectorField,
} from './fields.js';
import { SHAPES, newShape } from './shapes.js';

/** @import { MeshReport } from '../types.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Path } from './draft.js' */

/** @param {Path} path of a body, or of its entry in a pose */
export function placementFields(path) {
  return div(
    'row',
    vectorField(`Position (${lengthUnit(draft.job)})`, [...path, 'position'], draft.dimension),
    group(
      [...path, 'rotation'],
      'row',
      numberField('Turned by (°)', [...path, 'rotation', 'degrees'], '0'),
      draft.dimension === 3 && vectorField('About the axis', [...path, 'rotation', 'axis'], 3),
    ),
  );
}

/**
 * @param {Path} path
 * @param {MeshReport} report
 */
function meshPartField(path, { components, groups }) {
  const { component, group: name } = draft.get(path);
  /** @type {(key: string, part: string | number) => [string, string]} */
  const option = (key, part) => [JSON.stringify({ [key]: part }), `${capitalized(key)} ${part}`];
  /** @type {Options} */
  const options = [
    ['{}', 'The whole file'],
    ...Array.from({ length: components > 1 ? Math.min(components, 100) : 0 }, (_, index) =>
      option('component', index),
    ),
    ...groups.map((part) => option('group', part)),
  ];
  /** @param {string} chosen */
  const change = (chosen) => {
    for (const key of ['component', 'group']) draft.set([...path, key], JSON.parse(chosen)[key]);
  };
  const value = JSON.stringify({ component, group: name });
  return (
    (options.length > 1 || value !== '{}') &&
    choiceField('Part', [...path, name ? 'group' : 'component'], options, { value, change })
  );
}

/**
 * @param {Path} path
 * @param {MeshReport[]} meshes
 */
function meshFields(path, meshes) {
  const report = meshes.find(({ id }) => id === draft.get([...path, 'id']));
  const change = (/** @type {string} */ id) => draft.set(path, { type: 'mesh', id });
  return [
    choiceField(
      'Upload',
      [...path, 'id'],
      meshes.map((mesh) => [mesh.id, meshName(mesh)]),
      { change },
    ),
    numberField('Scale', [...path, 'scale'], '1'),
    report && meshPartField(path, report),
    chooseMeshButton(Number(path[1])),
  ];
}

/**
 * @param {Path} path
 * @param {MeshReport[]} meshes
 */
function shapeFields(path, meshes) {
  const type = draft.get([...path, 'type']);
  if (type === 'mesh') return meshFields(path, meshes);
  return Object.entries(SHAPES[type]?.fields ?? {}).map(([key, example]) => {
    const unit = key === 'level' || key === 'branches' ? '' : ` (${lengthUnit(draft.job)})`;
    const label = capitalized(key.replace('semi_', 'semi-').replace('_', ' ')) + unit;
    if (key === 'vertices') return cornersField(`${label}: *x*, *y* on each line`, [...path, key]);
    return Array.isArray(example)
      ? vectorField(label, [...path, key], example.length)
      : numberField(label, [...path, key]);
  });
}

/**
 * The sweeps follow a new name, but not through one that another body has.
 * @type {(path: Path, index: number) => HTMLElement}
 */
function nameField(path, index) {
  let known = draft.bodyNames[index];
  const placeholder = `body${index + 1}`;
  /** @param {string} text */
  const change = (text) => {
    const name = text || placeholder;
    if (!draft.bodyNames.some((other, place) => other === name && place !== index)) {
      renameInSweeps(known, name);
      known = name;
    }
    edit(path, text || undefined);
    edits.dispatchEvent(new Event('rename'));
  };
  return field('Name', path, input(path, String(draft.get(path) ?? ''), change, { placeholder }));
}

/** @type {(path: Path, index: number, meshes: MeshReport[]) => HTMLElement} */
function bodyForm(path, index, meshes) {
  const shape = [...path, 'shape'];
  const type = draft.get([...shape, 'type']);
  /** @type {Options} */
  const options = Object.entries(SHAPES)
    .filter(([, { dimensions }]) => dimensions.includes(draft.dimension))
    .map(([key, { label }]) => [key, label]);
  const remove =
    draft.bodyNames.length > 2 &&
    actionButton('Remove', path, () => removeBody(index), `Remove body ${index + 1}`);
  const change = (/** @type {string} */ chosen) => changeShape(index, chosen);
  return group(
    path,
    'item',
    html('h3', {}, swatch(bodyColour({ type }, index)), `Body ${index + 1}`, remove),
    group(
      shape,
      'row',
      nameField([...path, 'name'], index),
      choiceField('Shape', [...shape, 'type'], options, { change }),
      shapeFields(shape, meshes),
    ),
    SHAPES[type]?.note && hint(SHAPES[type].note),
    placementFields(path),
  );
}

/** @param {MeshReport[]} meshes */
export function bodiesCard(meshes) {
  const dimension = segmented(
    'Dimensions',
    [
      ['3', '3D'],
      ['2', '2D'],
    ],
    String(draft.dimension),
    (chosen) => reshape(() => changeDimension(Number(chosen))),
  );
  const add = actionButton('Add a body', ['bodies'], () =>
    addBody(newShape(draft.dimension === 2 ? 'circle' : 'sphere')),
  );
  return card(
    'Bodies',
    dimension,
    group(
      ['bodies'],
      'stack',
      items(['bodies'], (path, index) => bodyForm(path, index, meshes)),
    ),
    div('tools', add, draft.dimension === 3 && hint('Or drop a mesh file anywhere on the page.')),
  );
}
