// Choosing materials, and the card that shows those in use.

import { chooseTableButton } from '../materials/tables.js';
import { presetWords } from '../physics/description.js';
import { div, html } from '../ui/dom.js';
import { capitalized } from '../ui/format.js';
import { card } from '../ui/widgets.js';
import { draft, listOf } from './draft.js';
import { actionButton, choiceField, group, items, lengthField } from './fields.js';
import { typicalScale } from './lengths.js';
import { addMaterial, materialPlaces, ownMaterials } from './material_list.js';
import { modelFields } from './material_model.js';
import { tidy } from './typing.js';

/** @import { MaterialReport } from '../types.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Path } from './draft.js' */

const [NEW_MODEL, INLINE] = [' new', ' inline'];

/**
 * A model of one's own starts as the material that it replaces.
 * @type {(current: unknown, presets: MaterialReport[]) => string}
 */
function addModel(current, presets) {
  const preset = presets.find(({ name }) => name === current);
  const model = typeof preset?.material === 'object' ? preset.material : { epsilon: 2 };
  const name = typeof preset?.material === 'object' ? presetWords(preset.name) : 'material';
  return addMaterial(`my ${name}`, structuredClone(model));
}

/**
 * @param {string} label
 * @param {Path} path
 * @param {MaterialReport[]} presets
 * @param {string} [fallback] what the job means if it names none
 */
export function materialField(label, path, presets, fallback) {
  const current = draft.get(path) ?? fallback;
  const own = Object.keys(ownMaterials());
  /** @type {Options} */
  const options = presets
    .filter(({ name }) => !own.includes(name))
    .filter(({ name }) => fallback !== 'vacuum' || name !== 'perfect_conductor')
    .map(({ name }) => [name, capitalized(presetWords(name))]);
  for (const name of own) options.push([name, name]);
  if (typeof current === 'object') options.push([INLINE, 'Its own model']);
  options.push([NEW_MODEL, 'A model of your own…']);
  /** @param {string} chosen */
  const change = (chosen) =>
    draft.set(
      path,
      chosen === NEW_MODEL ? addModel(current, presets) : chosen === fallback ? undefined : chosen,
    );
  const value = typeof current === 'object' ? INLINE : String(current ?? '');
  return choiceField(label, path, options, { value, change });
}

/**
 * @param {Path} path of a plane's layers
 * @param {MaterialReport[]} presets
 */
export function layerFields(path, presets) {
  const layers = listOf(draft.get(path));
  /** @type {(layer: Path, index: number) => HTMLElement} */
  const row = (layer, index) =>
    group(
      layer,
      'row',
      materialField(
        `Layer ${index + 1}${index ? '' : ', on top'}`,
        [...layer, 'material'],
        presets,
      ),
      lengthField('Thickness', [...layer, 'thickness']),
      actionButton(
        'Remove',
        layer,
        () => draft.set(layers.length > 1 ? layer : path, undefined),
        `Remove layer ${index + 1}`,
      ),
    );
  const add = () =>
    draft.set(path, [
      ...listOf(draft.get(path)),
      { material: 'silica', thickness: tidy(typicalScale() / 10) },
    ]);
  return group(
    path,
    'stack',
    items(path, row),
    div('tools', actionButton('Add a layer', path, add)),
  );
}

/** @type {(title: string, path: Path, removable: boolean) => HTMLElement} */
function modelForm(title, path, removable) {
  const remove = () =>
    draft.set(Object.keys(ownMaterials()).length > 1 ? path : ['materials'], undefined);
  return group(
    path,
    'item',
    html('h3', {}, title, removable && actionButton('Remove', path, remove, `Remove ${title}`)),
    modelFields(path),
  );
}

/** @param {HTMLElement} plot of the materials in use */
export function materialsCard(plot) {
  const places = materialPlaces();
  const isUsed = (/** @type {string} */ name) =>
    places.some(({ path }) => draft.get(path) === name);
  return card(
    'Materials',
    chooseTableButton(),
    plot,
    Object.keys(ownMaterials()).map((name) => modelForm(name, ['materials', name], !isUsed(name))),
    places
      .filter(({ path }) => typeof draft.get(path) === 'object')
      .map(({ path, label }) => modelForm(label, path, false)),
  );
}
