// Where the draft has materials, and which they are.

import { presetWords } from '../physics/description.js';
import { capitalized } from '../ui/format.js';
import { draft, isObject, listOf } from './draft.js';

/** @import { Spec } from '../types.js' */
/** @import { Path } from './draft.js' */

/** @returns {Spec} those that the job defines, by name */
export const ownMaterials = () => (isObject(draft.job.materials) ? draft.job.materials : {});

/**
 * @param {string} wanted
 * @param {Spec} material
 * @returns {string} the name that it got
 */
export function addMaterial(wanted, material) {
  let name = wanted;
  while (name in ownMaterials()) name += '′';
  draft.set(['materials', name], material);
  return name;
}

/** @returns {{path: Path, label: string}[]} */
export function materialPlaces() {
  const ofBodies = draft.bodyNames.flatMap((name, index) => [
    { path: ['bodies', index, 'material'], label: `Body ${name}` },
    ...listOf(draft.get(['bodies', index, 'layers'])).map((_, layer) => ({
      path: ['bodies', index, 'layers', layer, 'material'],
      label: `Layer ${layer + 1} of ${name}`,
    })),
  ]);
  return [...ofBodies, { path: ['medium'], label: 'The medium' }];
}

/** @returns {Map<string, unknown>} by label, those that have a permittivity worth drawing */
export function materialsToDraw() {
  const drawn = new Map(Object.entries(ownMaterials()));
  for (const { path, label } of materialPlaces()) {
    const material = draft.get(path);
    if (isObject(material)) drawn.set(label, material);
    else if (typeof material === 'string' && !Object.hasOwn(ownMaterials(), material))
      drawn.set(capitalized(presetWords(material)), material);
  }
  for (const plain of ['Vacuum', 'Perfect conductor']) drawn.delete(plain);
  return drawn;
}
