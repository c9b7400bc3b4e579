// A plot of ε(iξ), with the source of each curve.

import { curvePainter } from '../plot/curves.js';
import { Figure } from '../plot/figure.js';
import { ApiError, evaluateMaterial, orRefusal } from '../service/api.js';
import { inFormWords } from '../service/wording.js';
import { div, html, region } from '../ui/dom.js';
import { coalesced } from '../ui/timing.js';
import { hint, warningNotice } from '../ui/widgets.js';

/** @import { MaterialReport } from '../types.js' */

/** In eV. These decide the force at gaps from a few nanometres to ten micrometres. */
const [LOWEST, HIGHEST] = [1e-2, 1e2];
const MOST_CURVES = 6;

/** @param {[label: string, report: MaterialReport][]} reports */
function painter(reports) {
  const curves = reports.map(([label, { curve = [] }]) => ({
    label,
    unmarked: true,
    data: curve.flatMap(({ eV, eps }) =>
      eps !== null && eV >= LOWEST && eV <= HIGHEST ? [{ x: eV, y: eps }] : [],
    ),
  }));
  return curvePainter({
    x: { name: 'Imaginary frequency', symbol: '*ħξ*', unit: 'eV' },
    y: { name: '', symbol: '*ε*(i*ξ*)', unit: '' },
    curves,
    logX: true,
    logY: true,
  });
}

export class PermittivityPlot {
  #figure;
  #signal;
  #notes = region('stack');
  /** @type {[string, string][]} labels, and materials as JSON */
  #wanted = [];
  /** @type {Map<string, MaterialReport | ApiError>} by JSON */
  #reports = new Map();
  #redraw = coalesced(() => this.#draw());

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#signal = signal;
    this.#figure = new Figure({ height: 260, signal });
    this.element = div('stack', this.#figure.element, this.#notes.element);
    this.element.id = 'permittivity';
  }

  /** @param {Map<string, unknown>} materials by label, as a job gives them */
  show(materials) {
    this.#wanted = [...materials]
      .slice(0, MOST_CURVES)
      .map(([label, material]) => [label, JSON.stringify(material)]);
    return this.#redraw();
  }

  async #draw() {
    const [wanted, known] = [this.#wanted, this.#reports];
    this.#reports = new Map();
    /** @type {[string, MaterialReport][]} */
    const reports = [];
    for (const [label, text] of wanted) {
      const report = known.get(text) ?? (await orRefusal(evaluateMaterial(text, '', this.#signal)));
      this.#reports.set(text, report);
      if (!(report instanceof ApiError)) reports.push([label, report]);
    }
    const advice = 'Choose a real material, or drop a file of optical data, to see its ε(iξ).';
    if (reports.length) this.#figure.show(painter(reports), 'Permittivity');
    else this.#figure.clear(hint(advice));
    const notes = reports.map(([label, { source, warnings = [] }]) => ({
      label,
      source,
      warnings,
    }));
    this.#notes.update(notes, () => [
      warningNotice(
        notes.flatMap(({ label, warnings }) =>
          warnings.map((text) => `${label}: ${inFormWords(text).replace(' of "material"', '')}`),
        ),
      ),
      notes.map(({ label, source }) => source && hint(html('strong', {}, `${label}. `), source)),
    ]);
  }
}
