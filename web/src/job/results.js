// The body of a job's page: its plot, the chosen point, and the numbers.

import { sweepSliders } from '../scene/sliders.js';
import { Viewer } from '../scene/viewer.js';
import { ApiError, getGeometry, orRefusal } from '../service/api.js';
import { div, region } from '../ui/dom.js';
import { coalesced } from '../ui/timing.js';
import { card, emptyState } from '../ui/widgets.js';
import { errorBudget } from './errors.js';
import { PlotCard } from './plot_card.js';
import { eigenvalueCard, integrandCard, matsubaraCard } from './point_cards.js';
import { resolve } from './selection.js';
import { isActive } from './status.js';
import { loadTables, pointBadge, pointFacts, valuesTable } from './tables.js';

/** @import { Job } from '../types.js' */
/** @import { Comparison } from './comparison.js' */
/** @import { Choices, Choose } from './selection.js' */

export class Results {
  /** @type {Choices} */
  #choices = { point: 0, theories: [] };
  /** @type {Choose} */
  #choose = (change) => {
    Object.assign(this.#choices, change);
    this.show(this.#job);
  };
  #job;
  #comparison;
  #signal;
  #plot;
  #viewer;
  #pointCards;
  #drawnView = '';
  #redraw = coalesced(() => this.#draw());
  #sliders = sweepSliders((point) => this.#choose({ point }));
  #waiting = region('card');
  #badge = region('');
  #facts = region('');
  #errors = region('stack');
  #loads = region('stack');
  #values = region('stack');
  #details;

  /**
   * @param {Job} job
   * @param {Comparison} comparison
   * @param {AbortSignal} signal
   */
  constructor(job, comparison, signal) {
    this.#job = job;
    this.#comparison = comparison;
    this.#signal = signal;
    this.#plot = new PlotCard(this.#choose, comparison.element, signal);
    this.#viewer = new Viewer(signal, () => this.#redraw());
    this.#pointCards = [matsubaraCard, integrandCard, eigenvalueCard].map((make) =>
      make(this.#choose, signal),
    );
    const point = card(
      'Chosen point',
      this.#badge.element,
      this.#viewer.element,
      this.#sliders.element,
      this.#facts.element,
    );
    const errors = card('Relative errors', null, this.#errors.element);
    this.#details = div(
      'stack',
      div(
        'panels',
        this.#pointCards.map(({ element }) => element),
        errors,
      ),
      this.#loads.element,
      card('Values', null, this.#values.element),
    );
    this.element = div(
      'stack',
      div('job-top', this.#waiting.element, this.#plot.element, point),
      this.#details,
    );
  }

  /** @param {Job} job */
  show(job) {
    this.#job = job;
    const { result } = job;
    const choices = this.#choices;
    this.#plot.element.hidden = this.#details.hidden = !result;
    this.#waiting.element.hidden = Boolean(result);
    if (JSON.stringify(this.#view) !== this.#drawnView) this.#redraw();
    if (!result) {
      const [title, why] = isActive(job)
        ? ['No values yet', 'The curve appears here as the job runs.']
        : ['No values', 'The job ended before it had any.'];
      return this.#waiting.update(title, () => emptyState(title, why));
    }
    const others = this.#comparison.jobs;
    const selection = resolve({ ...job, result }, choices, !others.length);
    const point = result.points[choices.point];
    this.#plot.show(selection, choices, others);
    this.#sliders.show(result.axes, job.spec, choices.point);
    for (const { show } of this.#pointCards) show(selection.job, choices);
    this.#badge.update(point, () => pointBadge(point));
    this.#facts.update([point, selection.axis, selection.part], () => pointFacts(selection, point));
    this.#errors.update([point, selection.quantity.key, selection.part], () =>
      errorBudget(selection, point),
    );
    this.#loads.update([point, selection.si], () => loadTables(selection, point));
    this.#values.update([selection.series, selection.axis, choices.point], () =>
      valuesTable(selection, choices.point, this.#choose),
    );
  }

  /** @returns {import('../service/api.js').View} */
  get #view() {
    const { point } = this.#choices;
    const level = this.#job.result?.points[point].settings.level ?? 'predicted';
    return { point, level: this.#viewer.wantsMesh ? level : undefined };
  }

  async #draw() {
    const { id, spec } = this.#job;
    this.#drawnView = JSON.stringify(this.#view);
    const geometry = await orRefusal(getGeometry(id, this.#view, this.#signal));
    if (geometry instanceof ApiError) return this.#viewer.fail(geometry.message);
    this.#viewer.show(geometry, spec, true);
    this.#sliders.show(geometry.axes, spec, this.#choices.point);
  }
}
