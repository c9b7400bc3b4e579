// A job's numbers: one point's values, and the plotted quantity at every point.

import { quantityAxis, scaled } from '../physics/quantities.js';
import { formatLength } from '../physics/units.js';
import { reading } from '../plot/reading.js';
import { axisTitle } from '../plot/scale.js';
import { html } from '../ui/dom.js';
import { capitalized, formatCount, formatMeasurement, formatNumber } from '../ui/format.js';
import { mathHtml } from '../ui/math.js';
import { button, card, facts, hint, table, tableRow } from '../ui/widgets.js';
import { errorSources } from './errors.js';

/** @import { Point } from '../types.js' */
/** @import { Child } from '../ui/dom.js' */
/** @import { Choose, Selection } from './selection.js' */

const MOST_ROWS = 200;

/** @type {(point: Point) => HTMLElement} */
export function pointBadge({ provisional, converged }) {
  if (provisional) return html('span', { class: 'badge' }, 'Provisional');
  return html(
    'span',
    { class: `badge ${converged ? 'done' : 'warning'}` },
    converged ? 'Converged' : 'Not converged',
  );
}

/** @type {(selection: Selection, point: Point) => HTMLElement} */
export function pointFacts({ job, quantities, quantity: plotted, si, part }, point) {
  /** @type {[Child, Child][]} */
  const values = [...new Set([plotted, ...quantities])]
    .filter((quantity) => (quantity.components ? quantity === plotted : !quantity.spectral))
    .map((quantity) => {
      const { name, components } = quantity;
      const axis = quantityAxis(quantity, job.spec, si, part.component);
      const { value, error } = scaled(quantity.read(point, part)[0], axis.factor);
      return [
        components ? [mathHtml(`${name} ${axis.symbol}`), ` on “${part.body}”`] : name,
        mathHtml(value === null ? '–' : `${formatMeasurement(value, error)} ${axis.unit}`),
      ];
    });
  const isMeshed = (job.result.method ?? 'elements') === 'elements';
  const { solver } = point.settings;
  return facts([
    ...values,
    ['Gap', formatLength(job.spec, point.gap)],
    isMeshed && point.unknowns > 0 && ['Unknowns', formatCount(point.unknowns)],
    solver !== undefined && ['Solver', capitalized(solver.replace('_', '-'))],
  ]);
}

/**
 * The force and the torque on every body.
 * @type {(selection: Selection, point: Point) => HTMLElement[]}
 */
export function loadTables({ job, quantities, si }, point) {
  return quantities.flatMap((quantity) => {
    const { components, name } = quantity;
    if (!components) return [];
    const axes = components.map((component) => quantityAxis(quantity, job.spec, si, component));
    const titles = axes.map((axis) => axisTitle({ ...axis, name: '' }));
    const rows = job.result.bodies.slice(0, MOST_ROWS).map((body) => {
      const readings = components.map((component) =>
        scaled(quantity.read(point, { body, component })[0], axes[0].factor),
      );
      return tableRow(
        [
          body,
          ...readings.map(({ value, error }, column) => [
            html('span', { class: 'cell-title' }, mathHtml(titles[column])),
            formatMeasurement(value, error),
          ]),
        ],
        { class: 'stacks' },
      );
    });
    return [
      card(
        `${name} on each body`,
        null,
        table(`${name} on each body`, ['Body', ...titles.map(mathHtml)], rows),
      ),
    ];
  });
}

/** @type {(selection: Selection, chosen: number, choose: Choose) => Child} */
export function valuesTable({ job, series: { variables, samples }, axis }, chosen, choose) {
  const around = samples.findIndex(({ point }) => point === chosen);
  const start = Math.max(0, Math.min(around - MOST_ROWS / 2, samples.length - MOST_ROWS));
  const rows = samples.slice(start, start + MOST_ROWS).map(({ at, value, error, point }, row) => {
    const [first, ...rest] = variables.map((variable, index) =>
      variable.categories
        ? (reading(variable, at[index]).textContent ?? '')
        : formatNumber(at[index], 6),
    );
    const cells = [
      button(first, () => choose({ point }), {
        class: 'quiet',
        'data-key': `row ${start + row}`,
        title: 'Choose this point',
      }),
      ...rest,
      formatMeasurement(value, error),
      formatNumber(
        error !== null && value && error < Math.abs(value) ? error / Math.abs(value) : null,
        2,
      ),
      pointBadge(job.result.points[point]),
    ];
    return tableRow(cells, {
      'aria-current': point === chosen && job.result.points.length > 1 ? 'true' : null,
    });
  });
  const headings = [
    ...[...variables, axis].map((column) => mathHtml(axisTitle(column))),
    'Relative error',
    'State',
  ];
  const cut =
    samples.length > MOST_ROWS
      ? ` These are the ${MOST_ROWS} rows around the chosen point; the CSV has all.`
      : '';
  const { errors_left_out, provisional } = job.result.points[chosen];
  const omitted = errors_left_out
    .map((source) => errorSources(job.result.method)[source].toLowerCase())
    .join(' and the ');
  const caveat = omitted && !provisional ? ` It leaves out the error of the ${omitted}.` : '';
  return [
    table('Values', headings, rows),
    hint('Brackets give the error in the last digits.', caveat, cut),
  ];
}
