// The form for a material's model of ε(iξ).

import { div } from '../ui/dom.js';
import { plural } from '../ui/format.js';
import { hint } from '../ui/widgets.js';
import { draft, listOf } from './draft.js';
import { actionButton, group, items, numberField } from './fields.js';

/** @import { Path } from './draft.js' */

const RADIANS_PER_SECOND_PER_EV = 1.519e15;

/** The frequencies, in eV, are those of a new term. */
const TERMS = {
  lorentz: { name: 'Lorentz', frequencies: { resonance: 10, damping: 0 } },
  debye: { name: 'Debye', frequencies: { relaxation: 1e-4 } },
};

/** @type {(material: Path, kind: keyof TERMS, unit: string) => HTMLElement} */
function termFields(material, kind, unit) {
  const [{ name, frequencies }, path] = [TERMS[kind], [...material, kind]];
  /** @type {(term: Path, index: number) => HTMLElement} */
  const row = (term, index) =>
    group(
      term,
      'row',
      numberField(`${name} strength`, [...term, 'strength']),
      Object.keys(frequencies).map((key) =>
        numberField(`Its ${key} (${unit})`, [...term, key], '0'),
      ),
      actionButton(
        'Remove',
        term,
        () => draft.set(term, undefined),
        `Remove ${name} term ${index + 1}`,
      ),
    );
  return group(path, 'stack', items(path, row));
}

/** @type {(material: Path, kind: keyof TERMS, unit: string) => HTMLElement} */
function addTermButton(material, kind, unit) {
  const [{ name, frequencies }, path] = [TERMS[kind], [...material, kind]];
  const scale = unit === 'eV' ? 1 : RADIANS_PER_SECOND_PER_EV;
  const term = Object.entries(frequencies).map(([key, value]) => [key, scale * value]);
  return actionButton(`Add a ${name} term`, path, () =>
    draft.set(path, [...listOf(draft.get(path)), { strength: 1, ...Object.fromEntries(term) }]),
  );
}

/** @param {Path} path */
export function modelFields(path) {
  const unit = draft.get([...path, 'unit']) === 'rad/s' ? 'rad/s' : 'eV';
  const rows = listOf(draft.get([...path, 'table', 'rows'])).length;
  return [
    hint(
      rows
        ? `A table of ${plural(rows, 'row')}. For a metal, the plasma frequency and the damping ` +
            'continue it to low frequencies.'
        : 'For a metal, give the plasma frequency and the damping. A damping of 0 is the plasma model.',
    ),
    group(
      [...path, 'drude'],
      'row',
      numberField(`Plasma frequency (${unit})`, [...path, 'drude', 'plasma'], 'none'),
      numberField(`Damping (${unit})`, [...path, 'drude', 'damping'], 'none'),
      numberField('Constant *ε*_{∞}', [...path, 'epsilon'], '1'),
      numberField('Permeability *μ*', [...path, 'mu'], '1'),
    ),
    termFields(path, 'lorentz', unit),
    termFields(path, 'debye', unit),
    div('tools', addTermButton(path, 'lorentz', unit), addTermButton(path, 'debye', unit)),
  ];
}
