// The head of the form: the field, the unit of length, the temperature and the medium.

import { LENGTH_UNITS, kelvinsPerNatural, metres, unitKey } from '../physics/units.js';
import { div, html } from '../ui/dom.js';
import { formatNumber } from '../ui/format.js';
import { card, hint } from '../ui/widgets.js';
import { currentMode, draft, isElectromagnetic } from './draft.js';
import { choiceField, numberField } from './fields.js';
import { changeUnit } from './lengths.js';
import { materialField } from './materials.js';
import { parseKelvins } from './typing.js';

/** @import { MaterialReport } from '../types.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Path } from './draft.js' */

/** @type {Options} */
const FIELDS = [
  ['electromagnetic', 'Electromagnetic'],
  ['scalar', 'Scalar'],
];

/** @type {Record<string, {job: string[], body: string[]}>} what each refuses of the other's */
const OWN_KEYS = {
  electromagnetic: { job: ['medium', 'materials'], body: ['material', 'layers'] },
  scalar: { job: ['mass', 'real_wavenumbers'], body: ['boundary'] },
};

/** @type {{path: Path, value: unknown}[]} what the last change of field took out */
let setAside = [];
let leftAs = '';

/**
 * Going straight back restores what was taken out.
 * @param {string} field
 */
function changeField(field) {
  const restored = leftAs === JSON.stringify(draft.job) ? setAside : [];
  const { job, body } = OWN_KEYS[field === 'scalar' ? 'electromagnetic' : 'scalar'];
  const paths = [
    ...job.map((key) => [key]),
    ...draft.bodyNames.flatMap((_, index) => body.map((key) => ['bodies', index, key])),
  ];
  setAside = paths
    .map((path) => ({ path, value: draft.get(path) }))
    .filter(({ value }) => value !== undefined);
  for (const { path } of setAside) draft.set(path, undefined);
  for (const { path, value } of restored) draft.set(path, value);
  draft.set(['field'], field === 'scalar' ? undefined : field);
  leftAs = JSON.stringify(draft.job);
}

/** Always in kelvins. The natural unit has a field of its own, among the rarer settings. */
function temperatureField() {
  const natural = Number(draft.job.temperature);
  const inKelvins = natural * kelvinsPerNatural(draft.job);
  const otherwise = inKelvins ? formatNumber(inKelvins) : `${formatNumber(natural || 0)}/L`;
  return numberField('Temperature (K)', ['temperature_kelvin'], natural ? otherwise : '0', {
    parse: parseKelvins,
    replaces: ['temperature'],
  });
}

/** @param {MaterialReport[]} presets */
export function physicsCard(presets) {
  const { job } = draft;
  /** @type {Options} */
  const units = Object.entries(LENGTH_UNITS).map(([key, { symbol }]) => [key, symbol]);
  return card(
    'Physics',
    null,
    div(
      'row',
      choiceField('Field', ['field'], FIELDS, {
        value: String(job.field ?? 'scalar'),
        change: changeField,
      }),
      choiceField('Unit of length', ['length_unit'], [...units, ['', 'Any length L']], {
        value: unitKey(job.length_unit) || String(job.length_unit ?? ''),
        change: changeUnit,
      }),
      currentMode() === 'energy' && temperatureField(),
      isElectromagnetic() && materialField('Medium', ['medium'], presets, 'vacuum'),
    ),
    hint(
      metres(job)
        ? 'Any length may be typed with its own unit, as 200\u00a0nm. Results are in SI units. '
        : 'Results are in units of ħc and L. Kelvins and newtons need a unit of length. ',
      !isElectromagnetic() &&
        html('a', { href: '#/about' }, 'A scalar field is not what laboratories measure.'),
    ),
  );
}
