// A job's main plot, with the controls for what it shows.

import { metres } from '../physics/units.js';
import { curvePainter } from '../plot/curves.js';
import { Figure } from '../plot/figure.js';
import { heatMapPainter } from '../plot/heat_map.js';
import { reading } from '../plot/reading.js';
import { div, html, region } from '../ui/dom.js';
import { card, checkbox, emptyState, hint, segmented, select } from '../ui/widgets.js';
import { namedAfter, overlayJob, theoryCurves } from './overlays.js';
import { curvesAlong, varying } from './series.js';
import { isActive, jobTitle } from './status.js';

/** @import { Curve } from '../plot/types.js' */
/** @import { Job } from '../types.js' */
/** @import { Child } from '../ui/dom.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Choices, Choose, Selection } from './selection.js' */

/** @type {(selection: Selection) => string} */
function plotTitle({ quantity, part, series, along, asMap }) {
  const subject = quantity.components ? `${quantity.name} on ${part.body}` : quantity.name;
  if (!varying(series).length) return subject;
  const variables = asMap ? series.variables : [series.variables[along]];
  return `${subject} against ${variables.map(({ name }) => name.toLowerCase()).join(' and ')}`;
}

/** @type {(selection: Selection, choose: Choose) => Child} */
function subjectControls(
  { job, quantities, quantity, part, series, isGrid, asMap, along },
  choose,
) {
  /** @type {Options} */
  const views = varying(series).map((index) => [
    String(index),
    `By ${series.variables[index].name.toLowerCase()}`,
  ]);
  if (isGrid) views.unshift(['map', 'Heat map']);
  const { components = [] } = quantity;
  const bodyAttributes = { 'aria-label': 'Body', 'data-key': 'body' };
  return [
    quantities.length > 1 &&
      segmented(
        'Quantity',
        quantities.map(({ key, name }) => [key, name]),
        quantity.key,
        (key) => choose({ quantity: key }),
      ),
    components.length > 0 &&
      select(
        job.result.bodies.map((name) => [name, `on ${name}`]),
        part.body,
        (body) => choose({ body }),
        bodyAttributes,
      ),
    components.length > 1 &&
      segmented(
        'Component',
        components.map((name) => [name, name]),
        part.component,
        (component) => choose({ component }),
      ),
    views.length > 1 &&
      segmented('View', views, asMap ? 'map' : String(along), (view) => choose({ along: view })),
  ];
}

/** @type {(selection: Selection, single: boolean, choose: Choose) => Child} */
function axisControls({ job, quantity, si, asMap, canLogX, logX, logY }, single, choose) {
  const hasSi = quantity.siUnit && metres(job.spec) !== undefined;
  return [
    hasSi &&
      segmented(
        'Units',
        [
          ['si', 'SI'],
          ['natural', 'ħc'],
        ],
        si ? 'si' : 'natural',
        (units) => choose({ natural: units !== 'si' }),
      ),
    !single && canLogX && checkbox('Log x', logX, (checked) => choose({ logX: checked })),
    !single &&
      checkbox(asMap ? 'Log colours' : 'Log y', logY, (checked) => choose({ logY: checked })),
  ];
}

/**
 * @param {Selection} selection
 * @param {Job[]} others
 * @param {number} chosen
 * @returns {{curves: Curve[], notes: string[]}}
 */
function computedCurves(selection, others, chosen) {
  const own = curvesAlong(selection.series, selection.along, chosen);
  const overlays = others.map((other) => overlayJob(other, selection));
  const notes = overlays.filter((overlay) => typeof overlay === 'string');
  if (own.omitted)
    notes.push(`${own.omitted} more curves are left out. Choosing a point brings in its curve.`);
  const laidOver = overlays.flatMap((overlay) => (typeof overlay === 'string' ? [] : overlay));
  return {
    curves: [...(others.length ? namedAfter(selection.job, own.curves) : own.curves), ...laidOver],
    notes,
  };
}

export class PlotCard {
  #title = html('span');
  #subject = region('tools');
  #axes = region('tools');
  #footer = region('stack');
  #figure;
  #choose;

  /**
   * @param {Choose} choose
   * @param {HTMLElement} comparison the controls for other jobs
   * @param {AbortSignal} signal
   */
  constructor(choose, comparison, signal) {
    this.#choose = choose;
    this.#figure = new Figure({ height: 420, signal, choose: (point) => choose({ point }) });
    this.element = card(
      this.#title,
      [this.#axes.element, this.#figure.saveButtons],
      this.#subject.element,
      this.#figure.element,
      div('plot-footer', this.#footer.element, comparison),
    );
    this.element.id = 'plot';
  }

  /**
   * @param {Selection} selection
   * @param {Choices} choices
   * @param {Job[]} others
   */
  show(selection, choices, others) {
    const { job, quantity, part, si, asMap, along, logX, logY, series } = selection;
    const single = series.samples.length === 1 && !others.length;
    this.#title.textContent = plotTitle(selection);
    this.#subject.update([quantity.key, part, asMap, along], () =>
      subjectControls(selection, this.#choose),
    );
    this.#axes.update([quantity.key, si, asMap, along, logX, logY, single], () =>
      axisControls(selection, single, this.#choose),
    );
    const theories = asMap || single ? [] : theoryCurves(selection);
    const { curves, notes } = computedCurves(selection, others, choices.point);
    const shown = theories.filter(({ label }) => choices.theories.includes(label));
    if (shown.length) curves[0].label ||= 'Computed';
    this.#showFooter(
      theories,
      choices,
      asMap ? others.slice(0, 1).map(() => 'A heat map shows this job alone.') : notes,
    );

    const [first] = series.samples;
    if (series.samples.every(({ value }) => value === null)) {
      const why = isActive(job)
        ? 'They appear as soon as the coarsest mesh is done, and then sharpen.'
        : 'The job ended before it had any.';
      this.#figure.clear(emptyState(isActive(job) ? 'No values yet' : 'No values', why));
    } else if (single) {
      const advice = hint(
        first.provisional ? 'Provisional.' : 'For a curve, edit a copy and add a sweep.',
      );
      this.#figure.clear(
        div('empty', div('headline', reading(selection.axis, first.value, first.error)), advice),
      );
    } else {
      this.#plot(selection, [...curves, ...shown], choices.point);
    }
  }

  /** @type {(selection: Selection, curves: Curve[], chosen: number) => void} */
  #plot(selection, curves, chosen) {
    const { job, series, axis, asMap, along, logX, logY } = selection;
    const { variables, samples: cells } = series;
    const x = variables[along];
    // Along the wavenumber a point of the sweep is a whole curve, so no marker is ringed.
    const ringed = job.result.points.length > 1 && x.kind !== 'wavenumber' ? chosen : undefined;
    const painter = asMap
      ? heatMapPainter({ x: variables[0], y: variables[1], colour: axis, cells, log: logY, chosen })
      : curvePainter({ x, y: axis, curves, logX, logY, chosen: ringed });
    this.#figure.show(painter, `${jobTitle(job)}: ${plotTitle(selection)}`);
  }

  /** @type {(theories: Curve[], choices: Choices, notes: string[]) => void} */
  #showFooter(theories, choices, notes) {
    const labels = theories.map(({ label }) => label);
    const boxes = () =>
      labels.map((label) =>
        checkbox(label, choices.theories.includes(label), (checked) =>
          this.#choose({
            theories: [
              ...choices.theories.filter((other) => other !== label),
              ...(checked ? [label] : []),
            ],
          }),
        ),
      );
    this.#footer.update([labels, choices.theories, notes], () => [
      labels.length > 0 && div('tools', boxes()),
      notes.map((note) => hint(note)),
    ]);
  }
}
