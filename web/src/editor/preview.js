// What the draft looks like and what it will cost, kept up with the typing.

import { sweepSliders } from '../scene/sliders.js';
import { Viewer } from '../scene/viewer.js';
import { ApiError, estimateJob, orRefusal, previewJob } from '../service/api.js';
import { inFormWords } from '../service/wording.js';
import { div, fill, html } from '../ui/dom.js';
import { formatBytes, formatCount, formatDuration } from '../ui/format.js';
import { coalesced, sleep } from '../ui/timing.js';
import { button, facts, hint, notice, warningNotice } from '../ui/widgets.js';
import { draft } from './draft.js';

/** @import { Estimate, Geometry } from '../types.js' */
/** @import { JobForm } from './form.js' */

const PAUSE_MILLISECONDS = 300;

/** @param {Estimate} estimate */
function costFacts({ method, seconds, memory_bytes, unknowns, points, warnings }) {
  const figures = facts([
    ['Time', `≈ ${formatDuration(seconds)}`],
    ['Memory', formatBytes(memory_bytes)],
    method === 'elements' ? ['Unknowns', formatCount(unknowns)] : ['Mesh', 'none needed'],
    ['Points', formatCount(points)],
  ]);
  return [figures, warningNotice(warnings.map(inFormWords))];
}

export class Preview {
  #form;
  #signal;
  #viewer;
  #sliders = sweepSliders((point) => this.#choose(point));
  #verdict = html('div', { class: 'verdict', 'aria-live': 'polite' }, hint('Estimating the cost…'));
  #point = 0;
  /** @type {{text: string, geometry: Geometry} | null} */
  #drawn = null;
  #redraw = coalesced(() => this.#draw());
  #recheck = coalesced(() => this.#check());

  /**
   * @param {JobForm} form
   * @param {AbortSignal} signal
   */
  constructor(form, signal) {
    this.#form = form;
    this.#signal = signal;
    this.#viewer = new Viewer(signal, () => this.#redraw());
    this.element = div('stack', this.#viewer.element, this.#sliders.element, this.#verdict);
  }

  /** Brings everything up to date, once the typing pauses. */
  async refresh(pause = PAUSE_MILLISECONDS) {
    const { text } = draft;
    this.#verdict.setAttribute('aria-busy', 'true');
    await sleep(pause, this.#signal);
    if (text === draft.text)
      await Promise.all([this.#redraw(), this.#recheck(), this.#form.drawMaterials()]);
  }

  /** @param {ApiError} error */
  showError(error) {
    this.#form.markError(error);
    const { asJson, errorText } = this.#form;
    const message = errorText ?? (asJson ? error.message : inFormWords(error.message));
    const place = asJson
      ? error.pointer && html('code', {}, error.pointer)
      : errorText && button('Show the field', () => this.#form.focusError(), { class: 'quiet' });
    fill(this.#verdict, notice('error', 'This job cannot run yet', html('p', {}, message), place));
  }

  /** @param {number} point */
  #choose(point) {
    this.#point = point;
    if (this.#drawn) this.#sliders.show(this.#drawn.geometry.axes, draft.job, point);
    return this.#redraw();
  }

  async #check() {
    const { text } = draft;
    const estimate = await orRefusal(estimateJob(text, this.#signal));
    if (text !== draft.text) return;
    this.#verdict.removeAttribute('aria-busy');
    if (estimate instanceof ApiError) return this.showError(estimate);
    this.#form.markError(null);
    fill(this.#verdict, costFacts(estimate));
  }

  async #draw() {
    const { text, job } = draft;
    const level = this.#viewer.wantsMesh ? 'predicted' : undefined;
    const ask = () => orRefusal(previewJob(text, { point: this.#point, level }, this.#signal));
    let geometry = await ask();
    if (geometry instanceof ApiError && this.#point > 0 && !geometry.pointer) {
      // The sweep may have become too short for the chosen point.
      this.#point = 0;
      geometry = await ask();
    }
    if (geometry instanceof ApiError)
      return this.#viewer.fail('The bodies appear here once the job is valid.');
    this.#viewer.show(geometry, JSON.parse(text), text === this.#drawn?.text);
    this.#drawn = { text, geometry };
    this.#sliders.show(geometry.axes, job, this.#point);
  }
}
