// One point's errors, as bars against the tolerance.

import { MAGNITUDE } from '../physics/quantities.js';
import { div, html } from '../ui/dom.js';
import { formatNumber } from '../ui/format.js';
import { hint } from '../ui/widgets.js';

/** @import { Quantity } from '../physics/quantities.js' */
/** @import { Point } from '../types.js' */
/** @import { Child } from '../ui/dom.js' */
/** @import { Selection } from './selection.js' */

/** The bars run from a ten-thousandth of the tolerance to ten times it. */
const BAR_DECADES = { below: 4, above: 1 };

/** @type {(method: string | undefined) => Record<string, string>} */
export const errorSources = (method = 'elements') => ({
  mesh: method === 'elements' ? 'Mesh' : 'Truncation',
  frequency: 'Frequency sum',
  integration: 'Quadrature',
  solver: 'Solver',
});

/** @type {(name: string, share: number | null, tolerance: number, absent: string) => HTMLElement} */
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

/**
 * A load's error bounds the whole vector, and a spectrum's is the largest at any wavenumber.
 * @type {(quantity: Quantity, point: Point, body: string) => {size: number, error: number | null}}
 */
function sizeAndError({ read, spectral }, point, body) {
  const readings = read(point, { body, component: MAGNITUDE });
  const size = readings.reduce((most, { value }) => Math.max(most, Math.abs(value ?? 0)), 0);
  return { size, error: spectral ? point.error : readings[0].error };
}

/**
 * The plotted quantity comes first. The result has the sources only for the energy.
 * @type {(selection: Selection, point: Point) => Child}
 */
export function errorBudget({ job, quantities, quantity: plotted, part }, point) {
  const { tolerance } = job.result.settings;
  const totals = [...new Set([plotted, ...quantities])]
    .filter(({ derived }) => !derived)
    .map((quantity) => ({ quantity, ...sizeAndError(quantity, point, part.body) }))
    // A load that symmetry forbids has no relative error.
    .filter(({ size, error, quantity }) => size > (quantity.components ? (error ?? 0) : 0));
  if (!totals.length) return hint('There is no value to compare the errors with.');
  const sourced = totals.find(({ quantity }) => quantity === quantities[0]);
  const absent = point.provisional ? 'not yet known' : 'left out';
  /** @type {(label: string, error: number | null, size: number, missing: string) => HTMLElement} */
  const row = (label, error, size, missing) =>
    errorRow(label, error === null ? null : error / size, tolerance, missing);
  const rows = totals.map((total) => [
    div('total', row(total.quantity.name, total.error, total.size, 'unknown')),
    total === sourced &&
      Object.entries(errorSources(job.result.method)).map(([key, label]) =>
        row(label, point.error_sources[key], total.size, absent),
      ),
  ]);
  return [
    div('error-budget', rows),
    hint(`On a log scale. The line is the tolerance, ${formatNumber(tolerance)}.`),
  ];
}
