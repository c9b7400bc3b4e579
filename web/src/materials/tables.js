// Files of optical data, which become materials of the draft.

import { blankJob, draft, isElectromagnetic } from '../editor/draft.js';
import { addMaterial, materialPlaces } from '../editor/material_list.js';
import { ApiError, evaluateMaterial, orRefusal } from '../service/api.js';
import { ask } from '../ui/dialogs.js';
import { html } from '../ui/dom.js';
import { go } from '../ui/navigation.js';
import { fileButton, labelledSelect, notice } from '../ui/widgets.js';
import { PermittivityPlot } from './permittivity.js';

/** @import { MaterialReport, Spec } from '../types.js' */
/** @import { Options } from '../ui/widgets.js' */

const UNCITED = 'the posted table';

/** @type {Options} */
const LAYOUTS = [
  ['nm,n,k', 'Wavelength (nm), n, k'],
  ['um,n,k', 'Wavelength (µm), n, k'],
  ['eV,n,k', 'Photon energy (eV), n, k'],
  ['1/cm,n,k', 'Wavenumber (1/cm), n, k'],
  ['eV,eps_real,eps_imag', 'Photon energy (eV), Re ε, Im ε'],
  ['rad/s,eps_real,eps_imag', 'Frequency (rad/s), Re ε, Im ε'],
  ['eV,eps', 'Imaginary frequency (eV), ε(iξ)'],
  ['rad/s,eps', 'Imaginary frequency (rad/s), ε(iξ)'],
];

/**
 * Asks what the columns hold for as long as the file is refused.
 * @param {File} file
 * @returns {Promise<MaterialReport | null>}
 */
async function readTable(file) {
  for (let columns = ''; ;) {
    const report = await orRefusal(evaluateMaterial(file, columns));
    if (!(report instanceof ApiError)) return report;
    columns ||= LAYOUTS[0][0];
    const content = [
      notice('error', 'This file was not accepted', html('p', {}, report.message)),
      labelledSelect(
        'If it has no titles, its columns are',
        LAYOUTS,
        columns,
        (chosen) => (columns = chosen),
      ),
    ];
    if (!(await ask(file.name, content, { accept: 'Read it so', decline: 'Close' }))) return null;
  }
}

/** @param {File} file */
export async function receiveTable(file) {
  const report = await readTable(file);
  if (!report) return;
  const name = file.name.replace(/\.[^.]*$/, '') || 'measured';
  const source = report.source === UNCITED ? file.name : report.source;
  const material = { .../** @type {Spec} */ (report.material), source };
  const fits = draft.readable && isElectromagnetic();
  /** @type {Options} */
  const uses = fits
    ? [...materialPlaces().entries()].map(([index, { label }]) => [String(index), label])
    : [];
  uses.unshift(['', fits ? 'Every body' : 'Both bodies of a new job']);
  if (fits) uses.push(['none', 'Nothing yet']);

  let use = '';
  const closing = new AbortController();
  const plot = new PermittivityPlot(closing.signal);
  plot.show(new Map([[name, material]]));
  const content = [
    plot.element,
    labelledSelect('Use it for', uses, use, (chosen) => (use = chosen)),
  ];
  const accepted = await ask(file.name, content, { accept: 'Use these data', decline: 'Close' });
  closing.abort();
  if (!accepted) return;

  if (!fits) draft.commit(blankJob());
  const key = addMaterial(name, material);
  materialPlaces()
    .filter(({ path }, index) => (use ? String(index) === use : path.length === 3))
    .forEach(({ path }) => draft.set(path, key));
  draft.commit();
  go('#/new');
}

export const chooseTableButton = () => fileButton('Load optical data…', receiveTable);
