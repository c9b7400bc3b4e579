// The forms for what to compute, and how.

import { LENGTH_UNITS, lengthUnit } from '../physics/units.js';
import { div, html } from '../ui/dom.js';
import { plainText } from '../ui/math.js';
import { card, checkbox, hint } from '../ui/widgets.js';
import { draft, listOf } from './draft.js';
import { choiceField, edit, group, listField, numberField, valuesFields } from './fields.js';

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
];

const currentMode = () =>
  ['wavenumbers', 'real_wavenumbers'].find((key) => key in draft.job) ?? 'energy';

/** @param {string} mode */
function changeMode(mode) {
  for (const key of ['wavenumbers', 'real_wavenumbers', ...ENERGY_FIELDS])
    draft.set([key], undefined);
  if (mode !== 'energy') draft.set([mode], { from: 0.25, to: 2, count: 8 });
}

/** @type {(label: string, output: string) => HTMLElement} */
function outputBox(label, output) {
  return checkbox(label, listOf(draft.job.outputs).includes(output), (checked) => {
    const outputs = [
      ...listOf(draft.job.outputs).filter((other) => other !== output),
      ...(checked ? [output] : []),
    ];
    edit(['outputs'], outputs.length ? outputs : undefined);
  });
}

/** Kelvins need a length unit, and are the default with one. */
function temperatureFields() {
  const { job } = draft;
  const kelvin = 'temperature_kelvin' in job || (job.length_unit && !('temperature' in job));
  const [key, other] = kelvin
    ? ['temperature_kelvin', 'temperature']
    : ['temperature', 'temperature_kelvin'];
  const natural = `1/${lengthUnit(job)}`;
  /** @type {Options} */
  const scales = [
    ['temperature_kelvin', 'Kelvins'],
    ['temperature', plainText(natural)],
  ];
  const change = () => {
    draft.set([other], draft.get([key]) ?? 0);
    draft.set([key], undefined);
  };
  return [
    numberField(`Temperature (${kelvin ? 'K' : natural})`, [key], '0'),
    (kelvin || job.length_unit) &&
      choiceField('Given in', ['scale'], scales, { value: key, change }),
  ];
}

function energyFields() {
  return [
    div(
      'row',
      temperatureFields(),
      numberField(`Mass of the field (1/${lengthUnit(draft.job)})`, ['mass'], '0'),
      numberField('Trace exponent *s*', ['trace_exponent'], 'no trace'),
    ),
    group(
      ['outputs'],
      'row',
      outputBox('Force on each body', 'force'),
      outputBox('Torque on each body', 'torque'),
    ),
  ];
}

export function physicsCard() {
  const mode = currentMode();
  /** @type {Options} */
  const units = Object.entries(LENGTH_UNITS).map(([key, { symbol }]) => [
    key,
    `${symbol}, with SI results`,
  ]);
  return card(
    'Physics',
    null,
    div(
      'row',
      choiceField('Compute', ['mode'], MODES, { value: mode, change: changeMode }),
      choiceField('Length unit', ['length_unit'], [['', 'Any length L'], ...units]),
    ),
    mode === 'energy' ? energyFields() : valuesFields([mode], `1/${lengthUnit(draft.job)}`),
    hint(
      'The field is scalar and vanishes on every surface. ',
      html('a', { href: '#/about' }, 'How this differs from light between metals'),
    ),
  );
}

/** @typedef {Record<string, {label: string, start?: Spec, fields?: () => Child}>} Variants */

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
    draft.set([key], name === 'auto' ? undefined : { [tag]: name, ...variants[name].start });
  return group(
    [key],
    'row',
    choiceField(label, [key, tag], [['auto', 'Automatic'], ...options], { value, change }),
    variants[value]?.fields?.(),
  );
}

const krylovFields = () => [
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
    start: { sizes: [0.2, 0.1] },
    fields: () => listField('Size, or coarse and fine sizes', ['discretization', 'sizes']),
  },
  as_given: { label: 'Uploaded triangles as given' },
};

/** @type {Variants} */
const QUADRATURES = {
  trapezoid: {
    label: 'Trapezoid',
    start: { nodes: 20 },
    fields: () => [
      numberField('Nodes', ['quadrature', 'nodes']),
      numberField('Cut-off', ['quadrature', 'cutoff'], 'fitted'),
    ],
  },
};

/** @type {Variants} */
const SOLVERS = {
  dense: { label: 'Dense' },
  arnoldi: { label: 'Arnoldi', fields: krylovFields },
  inverse_free: { label: 'Inverse-free', fields: krylovFields },
};

let methodsOpen = false;

export function accuracyCard() {
  const used = ['discretization', 'quadrature', 'solver', 'eigenvalues', 'limits'].some(
    (key) => key in draft.job,
  );
  const methods = div(
    'stack',
    variantFields('Mesh', 'discretization', 'type', DISCRETIZATIONS),
    currentMode() === 'energy' &&
      variantFields('Rule over wavenumbers', 'quadrature', 'type', QUADRATURES),
    variantFields('Solver', 'solver', 'method', SOLVERS),
    div(
      'row',
      numberField('Eigenvalues to list', ['eigenvalues'], '0'),
      numberField('Time limit (core seconds)', ['limits', 'seconds'], 'default'),
      numberField('Memory limit (bytes)', ['limits', 'memory_bytes'], 'default'),
    ),
  );
  const ontoggle = () => (methodsOpen = details.open);
  const details = html(
    'details',
    { open: used || methodsOpen, ontoggle },
    html('summary', {}, 'Methods and limits'),
    methods,
  );
  return card(
    'Accuracy',
    null,
    div(
      'row',
      numberField('Tolerance', ['tolerance'], '0.001'),
      hint('The relative error wanted in each result, all sources together.'),
    ),
    details,
  );
}
