// A job's numbers: one point's values and errors, and the plotted quantity at every point.

import { quantityAxis, scaled } from '../physics/quantities.js';
import { lengthUnit } from '../physics/units.js';
import { reading } from '../plot/reading.js';
import { axisTitle } from '../plot/scale.js';
import { div, html } from '../ui/dom.js';
import { formatCount, formatMeasurement, formatNumber } from '../ui/format.js';
import { mathHtml } from '../ui/math.js';
import { button, card, facts, hint, table, tableRow } from '../ui/widgets.js';

/** @import { Point } from '../types.js' */
/** @import { Child } from '../ui/dom.js' */
/** @import { Choose, Selection } from './selection.js' */

const MOST_ROWS = 200;
/** @type {Record<string, string>} */
const SOURCES = {
  mesh: 'Mesh',
  frequency: 'Wavenumber rule',
  integration: 'Matrix entries',
  solver: 'Solver',
};
/** The error bars run from a ten-thousandth of the tolerance to ten times it. */
const BAR_DECADES = { below: 4, above: 1 };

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
export function pointFacts({ job, quantities, si, part }, point) {
  /** @type {[Child, Child][]} */
  const values = quantities
    .filter(({ power, components }) => power && !components)
    .map((quantity) => {
      const axis = quantityAxis(quantity, job.spec, si);
      const { value, error } = scaled(quantity.read(point, part)[0], axis.factor);
      return [
        quantity.name,
        mathHtml(value === null ? '–' : `${formatMeasurement(value, error)} ${axis.unit}`),
      ];
    });
  return facts([
    ...values,
    ['Least gap', mathHtml(`${formatNumber(point.gap)} ${lengthUnit(job.spec)}`)],
    point.unknowns > 0 && ['Unknowns', formatCount(point.unknowns)],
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
    const headings = axes.map((axis) => mathHtml(axisTitle({ ...axis, name: '' })));
    const rows = job.result.bodies.slice(0, MOST_ROWS).map((body) => {
      const readings = components.map((component) =>
        scaled(quantity.read(point, { body, component })[0], axes[0].factor),
      );
      return tableRow([
        body,
        ...readings.map(({ value, error }) => formatMeasurement(value, error)),
      ]);
    });
    return [
      card(
        `${name} on each body`,
        null,
        table(`${name} on each body`, ['Body', ...headings], rows),
      ),
    ];
  });
}

/**
 * @type {(name: string, share: number | null, tolerance: number, absent: string) => HTMLElement}
 */
function errorRow(name, share, tolerance, absent) {
  const { below, above } = BAR_DECADES;
  const bar = div(share !== null && share > tolerance ? 'bar over' : 'bar');
  const length = share ? (Math.log10(share / tolerance) + below) / (below + above) : 0;
  bar.style.width = `${100 * Math.min(1, Math.max(share ? 0.01 : 0, length))}%`;
  return div(
    'error-row',
    html('span', {}, name),
    div('track', bar),
    html('span', {}, share === null ? absent : formatNumber(share, 2)),
  );
}

/** @type {(selection: Selection, point: Point) => Child} */
export function errorBudget({ job, quantities, part }, point) {
  const [{ name, read, power }] = quantities;
  const size = read(point, part).reduce(
    (largest, { value }) => Math.max(largest, Math.abs(value ?? 0)),
    0,
  );
  if (!size) return hint('There is no value to compare the errors with.');
  const { tolerance } = job.result.settings;
  const absent = point.provisional ? 'not yet known' : 'left out';
  /** @type {(label: string, error: number | null, missing: string) => HTMLElement} */
  const row = (label, error, missing) =>
    errorRow(label, error === null ? null : error / size, tolerance, missing);
  const reference = power ? `the ${name.toLowerCase()}` : 'the largest value';
  return [
    div(
      'error-budget',
      Object.entries(SOURCES).map(([key, label]) => row(label, point.error_sources[key], absent)),
      row('Together', point.error, 'unknown'),
    ),
    hint(
      `Relative to ${reference}, on a log scale. `,
      `The line is the tolerance, ${formatNumber(tolerance)}.`,
    ),
  ];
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
  const omitted = errors_left_out.map((source) => SOURCES[source].toLowerCase()).join(' and the ');
  const caveat = omitted && !provisional ? ` It leaves out the error of the ${omitted}.` : '';
  return [
    table('Values', headings, rows),
    hint('Brackets give the error in the last digits.', caveat, cut),
  ];
}
