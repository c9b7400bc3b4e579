// A job's physics in one line of plain text.

import { capitalized, formatNumber } from '../ui/format.js';
import { attraction } from './attraction.js';
import { formatLength, kelvinsPerNatural, lengthUnit, metres } from './units.js';

/** @import { Job, Spec } from '../types.js' */

const MOST_KINDS = 3;
const COUNTS = ['', '', 'two ', 'three ', 'four ', 'five ', 'six '];
/** @type {Record<string, [one: string, several: string]>} */
const NOUNS = {
  box: ['box', 'boxes'],
  torus: ['torus', 'tori'],
  menger: ['Menger sponge', 'Menger sponges'],
  ice_crystal: ['ice crystal', 'ice crystals'],
  rectangle: ['sheet', 'sheets'],
  revolution: ['body of revolution', 'bodies of revolution'],
  mesh: ['meshed body', 'meshed bodies'],
};
const SIZES = {
  radius: 'R = ',
  major_radius: 'R = ',
  minor_radius: 'r = ',
  semi_axes: 'semi-axes ',
  size: '',
  height: 'height ',
};

/**
 * A preset's name in words: "gold (plasma)".
 * @param {string} name
 */
export function presetWords(name) {
  return name
    .toLowerCase()
    .replace(/_(plasma|interband|drude|bergstrom)$/, ' ($1)')
    .replace('_', ' ')
    .replace('drude', 'Drude')
    .replace('bergstrom', 'Bergström')
    .replace('ptfe', 'PTFE');
}

/** @type {(material: string | Spec, spec: Spec) => string} */
function materialWords(material, spec) {
  if (typeof material === 'string')
    return Object.hasOwn(spec.materials ?? {}, material) ? material : presetWords(material);
  const { table, drude, lorentz, debye, epsilon = 1, mu = 1 } = material;
  if (table) return 'tabulated material';
  if (drude) return drude.damping ? 'Drude metal' : 'plasma-model metal';
  if (lorentz?.length || debye?.length) return 'dielectric';
  return `ε = ${formatNumber(epsilon)}${mu === 1 ? '' : `, μ = ${formatNumber(mu)}`}`;
}

/** @type {(body: Spec, spec: Spec) => string} */
function makeOf({ material = 'perfect_conductor', boundary }, spec) {
  if (spec.field !== 'electromagnetic') return boundary === 'neumann' ? 'Neumann' : 'Dirichlet';
  return materialWords(material, spec).replace('perfect conductor', 'perfectly conducting');
}

/** @type {(body: Spec, spec: Spec) => string} */
function detailsOf({ shape, layers = [] }, spec) {
  const sizes = Object.entries(SIZES)
    .filter(([key]) => shape[key])
    .map(([key, words]) => words + formatLength(spec, ...[shape[key]].flat()));
  if (shape.type === 'menger') sizes.push(`level ${shape.level}`);
  if (shape.branches) sizes.push(`${shape.branches} branches`);
  if (layers.length > 2) return ` under ${layers.length} layers`;
  const coats = layers.map(
    (/** @type {Spec} */ { material, thickness }) =>
      `${formatLength(spec, thickness)} of ${materialWords(material, spec)}`,
  );
  return sizes.length
    ? ` (${sizes.join(', ')})`
    : coats.length
      ? ` under ${coats.join(' on ')}`
      : '';
}

/** @param {Spec} spec */
function bodyWords(spec) {
  /** @type {Map<string, number>} */
  const kinds = new Map();
  /** @type {Spec[]} */
  const bodies = [...spec.bodies];
  bodies.sort((a, b) => Number(a.shape.type === 'plane') - Number(b.shape.type === 'plane'));
  for (const body of bodies) {
    const kind = JSON.stringify([makeOf(body, spec), body.shape.type, detailsOf(body, spec)]);
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
  }
  const phrases = [...kinds].slice(0, MOST_KINDS).map(([kind, count]) => {
    const [make, type, details] = JSON.parse(kind);
    const noun = (NOUNS[type] ?? [type, `${type}s`])[Number(count > 1)];
    return `${COUNTS[count] ?? `${count} `}${make} ${noun}${details}`;
  });
  if (kinds.size > MOST_KINDS) phrases.push('others');
  const medium = materialWords(spec.medium ?? 'vacuum', spec);
  const line = new Intl.ListFormat('en-GB').format(phrases);
  return (
    (/^[a-z]/.test(line) ? capitalized(line) : line) + (medium === 'vacuum' ? '' : ` in ${medium}`)
  );
}

/** @param {Spec} spec */
function temperatureWords(spec) {
  const { temperature = 0, temperature_kelvin } = spec;
  if (spec.wavenumbers || spec.real_wavenumbers) return '';
  if (!metres(spec)) return temperature ? `T = ${formatNumber(temperature)}/L` : 'T = 0';
  return `${formatNumber(temperature_kelvin ?? temperature * kelvinsPerNatural(spec))}\u00a0K`;
}

/** @param {Job} job */
function gapWords({ spec, result }) {
  const gaps = (result?.points ?? []).map(({ gap }) => gap).sort((a, b) => a - b);
  const ends = gaps.length ? [gaps[0], gaps[gaps.length - 1]] : [];
  const words = [...new Set(ends.map((gap) => formatLength(spec, gap)))].join(' to ');
  return words && `gap ${words}`;
}

/**
 * "Gold sphere (R = 10 µm) and gold plane · gap 200 nm to 2 µm · electromagnetic field · 300 K ·
 * attractive"
 * @param {Job} job
 */
export function physicsLine(job) {
  const { spec, result } = job;
  const unit = metres(spec) ? lengthUnit(spec) : 'L';
  const field = [
    `${spec.field ?? 'scalar'} field`,
    spec.mass && `of mass ${formatNumber(spec.mass)}/${unit}`,
    spec.dimension === 2 && 'in two dimensions',
  ];
  return [
    bodyWords(spec),
    gapWords(job),
    field.filter(Boolean).join(' '),
    temperatureWords(spec),
    result && attraction(spec, result),
  ]
    .filter(Boolean)
    .join(' · ');
}
