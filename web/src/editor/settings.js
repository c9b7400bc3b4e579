// The rarely used settings, folded away.

import { lengthUnit } from '../physics/units.js';
import { div } from '../ui/dom.js';
import { checkbox } from '../ui/widgets.js';
import { currentMode, draft, isElectromagnetic } from './draft.js';
import {
  choiceField,
  edit,
  fold,
  group,
  listField,
  numberField,
  valuesFields,
  withLengthUnit,
} from './fields.js';
import { typicalScale } from './lengths.js';
import { parseLength, parseNumber, tidy } from './typing.js';

/** @import { Spec } from '../types.js' */
/** @import { Child } from '../ui/dom.js' */
/** @import { Options } from '../ui/widgets.js' */

/** @type {Options} */
const MODES = [
  ['energy', 'The energy'],
  ['wavenumbers', 'Ξ(ik) at listed wavenumbers'],
  ['real_wavenumbers', 'The spectral shift at real wavenumbers'],
];
const ENERGY_FIELDS = [
  'outputs',
  'temperature',
  'temperature_kelvin',
  'mass',
  'trace_exponent',
  'quadrature',
  'matsubara_terms',
];
const RARE_FIELDS = [
  ...['wavenumbers', 'real_wavenumbers', 'temperature', 'mass', 'trace_exponent'],
  ...['discretization', 'quadrature', 'solver', 'eigenvalues', 'limits'],
];
const GIGABYTE = 1e9;

/** @param {string} mode */
function changeMode(mode) {
  for (const key of ['wavenumbers', 'real_wavenumbers', ...ENERGY_FIELDS])
    draft.set([key], undefined);
  if (mode !== 'energy')
    draft.set([mode], {
      from: tidy(0.25 / typicalScale()),
      to: tidy(2 / typicalScale()),
      count: 8,
    });
}

function rarePhysics() {
  const [mode, unit] = [currentMode(), lengthUnit(draft.job)];
  const modes = MODES.filter(([key]) => key !== 'real_wavenumbers' || !isElectromagnetic());
  const ofEnergy = () =>
    div(
      'row',
      numberField(`*k*_{B}*T* (*ħc*/${unit})`, ['temperature'], 'as in kelvins', {
        replaces: ['temperature_kelvin'],
      }),
      !isElectromagnetic() && numberField(`Mass of the field (1/${unit})`, ['mass'], '0'),
      numberField('Trace exponent *s*', ['trace_exponent'], 'no trace'),
    );
  return [
    div('row', choiceField('Compute', ['mode'], modes, { value: mode, change: changeMode })),
    mode === 'energy' ? ofEnergy() : valuesFields([mode], `1/${unit}`, parseNumber),
  ];
}

/** @typedef {Record<string, {label: string, start?: () => Spec, fields?: () => Child}>} Variants */

/**
 * A setting that is `auto` by default, and otherwise has the fields of its variant.
 * @type {(label: string, key: string, tag: string, variants: Variants) => HTMLElement}
 */
function variantFields(label, key, tag, variants) {
  const value = String(draft.get([key, tag]) ?? 'auto');
  /** @type {Options} */
  const options = Object.entries(variants).map(([name, variant]) => [name, variant.label]);
  /** @param {string} name */
  const change = (name) =>
    draft.set([key], name === 'auto' ? undefined : { [tag]: name, ...variants[name].start?.() });
  return group(
    [key],
    'row',
    choiceField(label, [key, tag], [['auto', 'Automatic'], ...options], { value, change }),
    variants[value]?.fields?.(),
  );
}

const projectionFields = () => [
  numberField('Dimension', ['solver', 'dimension'], '100'),
  numberField('Threshold', ['solver', 'threshold'], '1e-5'),
  draft.job.solver.method === 'inverse_free' && numberField('Shift', ['solver', 'shift'], '1'),
  checkbox('Recycle subspaces', draft.job.solver.recycle === true, (checked) =>
    edit(['solver', 'recycle'], checked || undefined),
  ),
];

/** @type {Variants} */
const DISCRETIZATIONS = {
  elements: { label: 'Boundary elements, even for spheres' },
  uniform: {
    label: 'Flat triangles of one size',
    start: () => ({ sizes: [0.2, 0.1].map((size) => tidy(size * typicalScale())) }),
    fields: () =>
      listField(
        withLengthUnit('Size, or coarse and fine sizes'),
        ['discretization', 'sizes'],
        parseLength,
      ),
  },
  as_given: { label: 'Uploaded triangles as given' },
};

/** @type {Variants} */
const QUADRATURES = {
  trapezoid: {
    label: 'Trapezoid',
    start: () => ({ nodes: 20 }),
    fields: () => [
      numberField('Nodes', ['quadrature', 'nodes']),
      numberField('Cut-off', ['quadrature', 'cutoff'], 'fitted'),
    ],
  },
};

/** @type {Variants} */
const SOLVERS = {
  krylov: { label: 'Block Krylov, for wide gaps' },
  dense: { label: 'Dense, for small meshes' },
  hierarchical: { label: 'Hierarchical, for narrow gaps' },
  arnoldi: { label: 'Arnoldi', fields: projectionFields },
  inverse_free: { label: 'Inverse-free', fields: projectionFields },
};

function memoryField() {
  const path = ['limits', 'memory_bytes'];
  /** @param {string} text */
  const parse = (text) => {
    const gigabytes = parseNumber(text);
    return typeof gigabytes === 'number' ? Math.round(gigabytes * GIGABYTE) : gigabytes;
  };
  const value = draft.get(path) / GIGABYTE || draft.get(path);
  return numberField('Memory limit (GB)', path, 'the machine’s', { parse, value });
}

export function settingsCard() {
  const settings = fold(
    'More physics, methods and limits',
    'settings',
    RARE_FIELDS.some((key) => key in draft.job),
    rarePhysics(),
    variantFields('Mesh', 'discretization', 'type', DISCRETIZATIONS),
    currentMode() === 'energy' &&
      variantFields('Frequency integral', 'quadrature', 'type', QUADRATURES),
    variantFields('Solver', 'solver', 'method', SOLVERS),
    div(
      'row',
      numberField('Eigenvalues to list', ['eigenvalues'], '0'),
      numberField('Time limit (s on one core)', ['limits', 'seconds'], '1800'),
      memoryField(),
    ),
  );
  return div('card', settings);
}
