// The plots of one point: its integrand, its Matsubara terms and its eigenvalues.

import { physicsLine } from '../physics/description.js';
import { integrandOf, quantitiesOf, quantityAxis } from '../physics/quantities.js';
import { wavenumberAxis } from '../physics/sweep.js';
import { formatLength } from '../physics/units.js';
import { curvePainter } from '../plot/curves.js';
import { Figure } from '../plot/figure.js';
import { reading } from '../plot/reading.js';
import { html, region } from '../ui/dom.js';
import { formatNumber, plural } from '../ui/format.js';
import { mathHtml } from '../ui/math.js';
import { card, checkbox, emptyState, hint, select } from '../ui/widgets.js';
import { jobTitle } from './status.js';

/** @import { Options } from '../ui/widgets.js' */
/** @import { Choices, Choose } from './selection.js' */
/** @import { JobWithResult } from './series.js' */

/**
 * @typedef {object} PointCard
 * @property {HTMLElement} element
 * @property {(job: JobWithResult, choices: Choices) => void} show
 */

const HEIGHT = 270;

/** @type {(job: JobWithResult, choices: Choices) => string[]} */
function pointCaption(job, { point }) {
  const gap = formatLength(job.spec, job.result.points[point].gap);
  return [physicsLine(job), `At a gap of ${gap}.`];
}

/**
 * A figure with a caption, and a box that makes its scale logarithmic.
 * @param {string} title
 * @param {string} id
 * @param {(log: boolean) => void} change
 * @param {AbortSignal} signal
 */
function figureCard(title, id, change, signal) {
  const [figure, caption] = [new Figure({ height: HEIGHT, signal }), hint()];
  const tools = [checkbox('Log', false, change), figure.saveButtons];
  const element = Object.assign(card(title, tools, figure.element, caption), { id });
  return { element, figure, caption };
}

/** @type {(choose: Choose, signal: AbortSignal) => PointCard} */
export function matsubaraCard(choose, signal) {
  const { element, figure, caption } = figureCard(
    'Matsubara terms',
    'matsubara',
    (logTerms) => choose({ logTerms }),
    signal,
  );
  return {
    element,
    show(job, choices) {
      const point = job.result.points[choices.point];
      const [whole] = quantitiesOf(job.spec, point);
      const [{ value: sum }] = whole.read(point, { body: '', component: '' });
      const y = { ...quantityAxis(whole, job.spec, !choices.natural), name: 'Term of' };
      const { matsubara_terms: terms = [], provisional } = point;
      const data = terms.flatMap(({ energy, frequency_error: error }, n) =>
        energy === null
          ? []
          : [{ x: n, y: y.factor * energy, error: error && y.factor * error, provisional }],
      );
      element.hidden = !data.length || !sum;
      if (!data.length || !sum) return;
      /** @param {{y: number}[]} some */
      const percent = (some) =>
        formatNumber((100 * some.reduce((total, term) => total + term.y, 0)) / (y.factor * sum), 3);
      caption.textContent =
        `The static term is ${percent(data.slice(0, 1))}% of the free energy, and the ` +
        `${plural(data.length, 'term')} shown make ${percent(data)}%.`;
      const x = { name: 'Matsubara index', symbol: '*n*', unit: '', whole: true };
      const curves = [{ label: '', unjoined: true, data }];
      figure.show(
        curvePainter({ x, y, curves, logY: choices.logTerms }),
        `${jobTitle(job)}: Matsubara terms at point ${choices.point}`,
        pointCaption(job, choices),
      );
    },
  };
}

/** @type {(choose: Choose, signal: AbortSignal) => PointCard} */
export function integrandCard(choose, signal) {
  const { element, figure, caption } = figureCard(
    'Integrand',
    'integrand',
    (logIntegrand) => choose({ logIntegrand }),
    signal,
  );
  return {
    element,
    show(job, choices) {
      const point = job.result.points[choices.point];
      element.hidden = !('energy' in point);
      const { provisional } = point;
      const integrand = integrandOf(job.spec);
      const data = integrand
        .read(point, { body: '', component: '' })
        .flatMap(({ k = 0, value, error }) =>
          value === null ? [] : [{ x: k, y: value, error, provisional }],
        );
      caption.textContent = data.length
        ? `The markers are the ${plural(data.length, 'node')} at which Ξ was computed.`
        : '';
      if (!data.length)
        return figure.clear(emptyState('No nodes', 'None has been computed for this point.'));
      const y = { ...quantityAxis(integrand, job.spec, false), name: '' };
      const chart = {
        x: wavenumberAxis(job.spec),
        y,
        curves: [{ label: '', data }],
        // In two dimensions the nodes crowd toward k = 0, where Ξ diverges.
        logX: job.spec.dimension === 2 && !job.spec.mass && data.every(({ x }) => x > 0),
        logY: choices.logIntegrand,
      };
      figure.show(
        curvePainter(chart),
        `${jobTitle(job)}: integrand at point ${choices.point}`,
        pointCaption(job, choices),
      );
    },
  };
}

/** @type {(choose: Choose, signal: AbortSignal) => PointCard} */
export function eigenvalueCard(choose, signal) {
  const figure = new Figure({ height: HEIGHT, signal });
  const [picker, list] = [region(''), region('')];
  const caption = hint(mathHtml('Of *V* *Ṽ*^{−1}, those farthest from 1 first.'));
  const element = card(
    'Eigenvalues',
    [picker.element, figure.saveButtons],
    figure.element,
    caption,
    list.element,
  );
  element.id = 'eigenvalues';
  return {
    element,
    show(job, choices) {
      const nodes =
        job.result.points[choices.point].xi?.filter(({ eigenvalues }) => eigenvalues?.length) ?? [];
      element.hidden = !nodes.length;
      if (!nodes.length) return;
      const index = Math.min(Number(choices.eigenvalueNode ?? 0), nodes.length - 1);
      /** @type {Options} */
      const options = nodes.map(({ k }, place) => [
        String(place),
        reading(wavenumberAxis(job.spec), k).textContent ?? '',
      ]);
      picker.update([options, index], () =>
        select(options, String(index), (eigenvalueNode) => choose({ eigenvalueNode }), {
          'aria-label': 'Wavenumber',
          'data-key': 'node',
        }),
      );
      const { eigenvalues = [] } = nodes[index];
      list.update(eigenvalues, () =>
        html(
          'details',
          {},
          html('summary', {}, `List the ${plural(eigenvalues.length, 'value')}`),
          html('pre', { class: 'code', tabindex: 0 }, eigenvalues.join('\n')),
        ),
      );
      const data = eigenvalues.map((value, rank) => ({ x: rank + 1, y: Math.abs(value - 1) }));
      const curves = [
        { label: 'above 1', unjoined: true, data: data.filter((_, rank) => eigenvalues[rank] > 1) },
        { label: 'below 1', unjoined: true, data: data.filter((_, rank) => eigenvalues[rank] < 1) },
      ];
      const chart = {
        x: { name: 'Rank', symbol: '*n*', unit: '', whole: true },
        y: { name: '', symbol: '|*λ* − 1|', unit: '' },
        curves,
        logY: true,
      };
      figure.show(
        curvePainter(chart),
        `${jobTitle(job)}: eigenvalues at point ${choices.point}`,
        pointCaption(job, choices),
      );
    },
  };
}
