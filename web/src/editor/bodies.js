// The form for the bodies.

import { chooseMeshButton } from '../meshes/upload.js';
import { meshName } from '../meshes/report.js';
import { bodyColour, swatch } from '../scene/colours.js';
import { div, html } from '../ui/dom.js';
import { capitalized } from '../ui/format.js';
import { card, hint, segmented } from '../ui/widgets.js';
import { addBody, changeDimension, changeShape, removeBody, renameInSweeps } from './changes.js';
import { draft, isElectromagnetic, sweeps } from './draft.js';
import {
  actionButton,
  choiceField,
  cornersField,
  edit,
  edits,
  field,
  fold,
  group,
  input,
  items,
  lengthField,
  numberField,
  reshape,
  vectorField,
  withLengthUnit,
} from './fields.js';
import { SHAPE_LENGTHS, newShape, typicalScale } from './lengths.js';
import { layerFields, materialField } from './materials.js';
import { SHAPES } from './shapes.js';
import { parseAngle, parseLength } from './typing.js';

/** @import { Library, MeshReport } from '../types.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Path } from './draft.js' */

/** @type {Options} */
const BOUNDARIES = [
  ['', 'Dirichlet'],
  ['neumann', 'Neumann'],
];
/** @type {Options} */
const SURFACES = [
  ['', 'Flat facets, as given'],
  ['smooth', 'Smooth, through the vertices'],
];
/** @type {Record<string, string>} */
const CORNER_LISTS = {
  vertices: '*x*, *y* on each line',
  outline: '*x*, *y* on each line',
  holes: 'likewise, with an empty line between two',
  profile: '*r*, *z* on each line',
};

/** @param {Path} path of a body, or of its entry in a pose */
export function placementFields(path) {
  return div(
    'row',
    vectorField(withLengthUnit('Position'), [...path, 'position'], draft.dimension, parseLength),
    group(
      [...path, 'rotation'],
      'row',
      numberField('Rotation (°)', [...path, 'rotation', 'degrees'], '0', { parse: parseAngle }),
      draft.dimension === 3 && vectorField('Rotation axis', [...path, 'rotation', 'axis'], 3),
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
  const smooth = draft.get([...path, 'surface']) === 'smooth';
  return [
    choiceField(
      'File',
      [...path, 'id'],
      meshes.map((mesh) => [mesh.id, meshName(mesh)]),
      { change },
    ),
    lengthField('The file’s unit', [...path, 'scale'], '1'),
    choiceField('Surface', [...path, 'surface'], SURFACES, {
      value: smooth ? 'smooth' : '',
      change: (chosen) => {
        draft.set([...path, 'surface'], chosen || undefined);
        draft.set([...path, 'crease_degrees'], undefined);
      },
    }),
    smooth &&
      numberField('Sharp edges from (°)', [...path, 'crease_degrees'], '30', { parse: parseAngle }),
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
    const [name, place] = [
      capitalized(key.replace('semi_', 'semi-').replace('_', ' ')),
      [...path, key],
    ];
    if (!SHAPE_LENGTHS.includes(key)) return numberField(name, place);
    if (key in CORNER_LISTS)
      return cornersField(`${withLengthUnit(name)}: ${CORNER_LISTS[key]}`, place, key === 'holes');
    return Array.isArray(example)
      ? vectorField(withLengthUnit(name), place, example.length, parseLength)
      : lengthField(name, place);
  });
}

/**
 * The sweeps follow a new name, but not through one that another body has.
 * @type {(path: Path, index: number, title: HTMLElement) => HTMLElement}
 */
function nameField(path, index, title) {
  let known = draft.bodyNames[index];
  const placeholder = `body${index + 1}`;
  /** @param {string} text */
  const change = (text) => {
    const name = text || placeholder;
    if (!draft.bodyNames.some((other, place) => other === name && place !== index)) {
      renameInSweeps(known, name);
      known = name;
    }
    title.textContent = `Body ${name}`;
    edit(path, text || undefined);
    edits.dispatchEvent(new Event('rename'));
  };
  return field('Name', path, input(path, String(draft.get(path) ?? ''), change, { placeholder }));
}

/** @type {(path: Path, library: Library) => HTMLElement} */
function makeField(path, { presets }) {
  if (isElectromagnetic())
    return materialField('Material', [...path, 'material'], presets, 'perfect_conductor');
  const value = draft.get([...path, 'boundary']) === 'neumann' ? 'neumann' : '';
  return choiceField('Boundary condition', [...path, 'boundary'], BOUNDARIES, { value });
}

/** Of two bodies, a sweep of the gap does the placing. */
const placesMatter = () =>
  draft.bodyNames.length > 2 || !sweeps().some(({ type }) => type === 'gap');

/** @type {(path: Path, index: number, library: Library) => HTMLElement} */
function bodyForm(path, index, library) {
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
  const title = html('span', {}, `Body ${draft.bodyNames[index]}`);
  return group(
    path,
    'item',
    html('h3', {}, swatch(bodyColour({ type }, index)), title, remove),
    group(
      shape,
      'row',
      choiceField('Shape', [...shape, 'type'], options, { change }),
      makeField(path, library),
      shapeFields(shape, library.meshes),
    ),
    SHAPES[type]?.note && hint(SHAPES[type].note),
    type === 'plane' && isElectromagnetic() && layerFields([...path, 'layers'], library.presets),
    fold(
      'Name, position and orientation',
      `body ${index}`,
      placesMatter(),
      div('row', nameField([...path, 'name'], index, title)),
      placementFields(path),
    ),
  );
}

/** @param {Library} library */
export function bodiesCard(library) {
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
    addBody(newShape(draft.dimension === 2 ? 'circle' : 'sphere', typicalScale())),
  );
  return card(
    'Bodies',
    dimension,
    group(
      ['bodies'],
      'stack',
      items(['bodies'], (path, index) => bodyForm(path, index, library)),
    ),
    div('tools', add, draft.dimension === 3 && hint('Or drop a mesh file anywhere on the page.')),
  );
}
