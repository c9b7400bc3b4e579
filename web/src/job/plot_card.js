// A job's main plot, with the controls for what it shows.

import { physicsLine } from '../physics/description.js';
import { metres } from '../physics/units.js';
import { curvePainter } from '../plot/curves.js';
import { Figure } from '../plot/figure.js';
import { heatMapPainter } from '../plot/heat_map.js';
import { reading } from '../plot/reading.js';
import { div, html, region } from '../ui/dom.js';
import { card, checkbox, emptyState, hint, segmented, select } from '../ui/widgets.js';
import { assumedBody, assumedUnit, namedAfter, overlayJob, theoryCurves } from './overlays.js';
import { relativeAxis, relativeCurves } from './ratios.js';
import { curvesAlong, varying } from './series.js';
import { isActive, jobTitle } from './status.js';

/** @import { Curve } from '../plot/types.js' */
/** @import { Job } from '../types.js' */
/** @import { Child } from '../ui/dom.js' */
/** @import { Options } from '../ui/widgets.js' */
/** @import { Choices, Choose, Selection } from './selection.js' */

/** @type {Options} */
const RELATIONS = [
  ['', 'Curves'],
  ['ratio', 'Ratio'],
  ['difference', 'Difference'],
];

const PROXIMITY_NOTE =
  'This PFA sums the plates’ energy over the true surfaces. The leading-order formula for a sphere, ' +
  'F = 2πR E/A, differs from it by a share of order gap/radius.';

/** @type {(selection: Selection) => string} */
function plotTitle({ quantity, part, series, along, asMap }) {
  const subject = quantity.components ? `${quantity.name} on “${part.body}”` : quantity.name;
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
        job.result.bodies.map((name) => [name, `on “${name}”`]),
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
function axisControls(selection, single, choose) {
  const { job, quantity, si, asMap, canLogX, logX, logY, isRelative } = selection;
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
      checkbox(asMap ? 'Log colours' : 'Log y', logY, (checked) =>
        choose({ [isRelative ? 'logRelative' : 'logY']: checked }),
      ),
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
  const { job, relation } = selection;
  const curves = relation ? [] : others.length ? namedAfter(job, own.curves) : own.curves;
  const notes = captions(selection, others).slice(1);
  for (const other of others) {
    const theirs = overlayJob(other, selection);
    if (typeof theirs === 'string') {
      notes.push(theirs);
    } else if (relation) {
      const relative = relativeCurves(theirs, own.curves, relation);
      const name = `${jobTitle(other)} ${relation === 'ratio' ? '/' : '−'} ${jobTitle(job)}`;
      if (!relative.length) notes.push(`“${jobTitle(other)}” shares no point with this job.`);
      curves.push(...namedAfter({ ...other, name }, relative));
    } else {
      curves.push(...namedAfter(other, theirs));
    }
  }
  if (own.omitted)
    notes.push(`${own.omitted} more curves are left out. Choosing a point brings in its curve.`);
  return { curves, notes };
}

/** @type {(selection: Selection, others: Job[]) => string[]} */
function captions(selection, others) {
  const { job, asMap, quantity } = selection;
  const definition = quantity.derived ? [PROXIMITY_NOTE] : [];
  if (asMap || !others.length) return [physicsLine(job), ...definition];
  return [
    ...[job, ...others].map((each) => `${jobTitle(each)}: ${physicsLine(each)}`),
    ...others
      .flatMap((other) => [assumedUnit(job, other), assumedBody(selection, other)])
      .filter(Boolean),
    ...definition,
  ];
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
    const { job, quantity, part, si, asMap, along, logX, logY, series, relation } = selection;
    const single = series.samples.length === 1 && !others.length;
    this.#title.textContent = plotTitle(selection);
    this.#subject.update([quantity.key, part, asMap, along, relation, others.length], () => [
      subjectControls(selection, this.#choose),
      others.length > 0 &&
        !asMap &&
        segmented('Comparison', RELATIONS, relation, (chosen) =>
          this.#choose({ relation: chosen }),
        ),
    ]);
    this.#axes.update([quantity.key, si, asMap, along, logX, logY, single, relation], () =>
      axisControls(selection, single, this.#choose),
    );
    const theories = asMap || single || relation ? [] : theoryCurves(selection);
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
        ? 'Rough ones appear first, and then sharpen.'
        : 'The job ended before it had any.';
      this.#figure.clear(emptyState(isActive(job) ? 'No values yet' : 'No values', why));
    } else if (single) {
      const advice = hint(
        first.provisional ? 'Provisional.' : 'For a curve, edit a copy and add a sweep.',
      );
      this.#figure.clear(
        div('empty', div('headline', reading(selection.axis, first.value, first.error)), advice),
      );
    } else if (!curves.length) {
      this.#figure.clear(emptyState('Nothing to compare', 'The jobs need points in common.'));
    } else {
      this.#plot(selection, [...curves, ...shown], choices.point, others);
    }
  }

  /** @type {(selection: Selection, curves: Curve[], chosen: number, others: Job[]) => void} */
  #plot(selection, curves, chosen, others) {
    const { job, series, asMap, along, logX, logY, relation, isRelative } = selection;
    const axis = relation ? relativeAxis(selection.axis, relation) : selection.axis;
    const { variables, samples: cells } = series;
    const x = { ...variables[along], ...(isRelative && { decay: false }) };
    // Along the wavenumber a point of the sweep is a whole curve, so no marker is ringed.
    const ringed = job.result.points.length > 1 && x.kind !== 'wavenumber' ? chosen : undefined;
    const painter = asMap
      ? heatMapPainter({ x: variables[0], y: variables[1], colour: axis, cells, log: logY, chosen })
      : curvePainter({ x, y: axis, curves, logX, logY, chosen: ringed });
    this.#figure.show(
      painter,
      `${jobTitle(job)}: ${plotTitle(selection)}`,
      captions(selection, others),
    );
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
