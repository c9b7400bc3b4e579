// Curves with error bars and a legend.

import * as shape from 'd3-shape';
import { svg } from '../ui/dom.js';
import { layOutFrame, rectangle } from './frame.js';
import { guidePath } from './guide.js';
import { blankSheet, shortened, textWidth } from './look.js';
import { reading } from './reading.js';
import { changesSign, fitScale } from './scale.js';

/** @import { Frame } from './frame.js' */
/** @import { Look } from './look.js' */
/** @import { Curve, CurveChart, Datum, Painter, Target } from './types.js' */
/** @typedef {{colour: string, marker: string, dashes: string | null}} Pen */

const SYMBOLS = [
  shape.symbolCircle,
  shape.symbolSquare,
  shape.symbolTriangle,
  shape.symbolDiamond,
  shape.symbolWye,
];
const DASHES = ['7 4', '2 3'];
const MOST_LEGEND_ENTRIES = 16;
let clipCount = 0;

/**
 * Curves differ in marker or dash as well as colour, for print in grey.
 * @param {Curve[]} curves
 * @param {Look} look
 * @returns {Pen[]}
 */
function choosePens(curves, look) {
  let theories = 0;
  return curves.map(({ theory, unmarked, data }, index) => ({
    colour: look.colours[index % look.colours.length],
    marker:
      theory || unmarked
        ? ''
        : (shape.symbol(SYMBOLS[index % SYMBOLS.length], data.length > 40 ? 14 : 40)() ?? ''),
    dashes: theory ? DASHES[theories++ % DASHES.length] : null,
  }));
}

/**
 * @param {Pen} pen
 * @param {number} x
 * @param {number} y
 * @param {string} [hollow] the colour inside a provisional value's marker
 */
function marker(pen, x, y, hollow) {
  const transform = `translate(${x} ${y})`;
  return svg('path', {
    class: hollow ? 'marker provisional' : 'marker',
    d: pen.marker,
    transform,
    fill: hollow ?? pen.colour,
  });
}

/**
 * @param {Curve[]} curves
 * @param {Pen[]} pens
 * @param {number} width
 * @param {Look} look
 */
function layOutLegend(curves, pens, width, look) {
  const entries = curves
    .map(({ label, unjoined }, index) => ({ label, pen: pens[index], unjoined, hollow: false }))
    .filter(({ label }) => label)
    .slice(0, MOST_LEGEND_ENTRIES);
  if (curves.some(({ data }) => data.some(({ provisional }) => provisional))) {
    entries.push({
      label: 'provisional',
      pen: { ...pens[0], colour: look.ink },
      unjoined: true,
      hollow: true,
    });
  }
  const lineHeight = 1.5 * look.fontSize;
  let [x, y] = [4, lineHeight / 2];
  const elements = entries.map(({ label, pen, unjoined, hollow }) => {
    const text = shortened(label, width - 40, look);
    const length = 30 + textWidth(text, look);
    if (x > 4 && x + length > width) [x, y] = [4, y + lineHeight];
    const sample = svg(
      'g',
      { stroke: pen.colour, 'stroke-width': 1.5 },
      !unjoined && svg('path', { d: `M${x} ${y}h24`, 'stroke-dasharray': pen.dashes }),
      pen.marker && marker(pen, x + 12, y, hollow ? look.background : undefined),
    );
    const caption = svg('text', { x: x + 30, y: y + 0.35 * look.fontSize }, text);
    x += length + 18;
    return [sample, caption];
  });
  return {
    element: svg('g', { class: 'legend' }, elements),
    height: entries.length ? y + lineHeight : 8,
  };
}

/**
 * @param {Datum} datum
 * @param {Frame} frame
 */
function errorBar({ x, y, error }, frame) {
  if (!error) return null;
  // A bar that reaches past zero leaves a logarithmic axis of one sign at its foot.
  const [low, high] = [y - error, y + error].map((end) =>
    Number.isFinite(frame.y(end)) ? frame.y(end) : frame.box.bottom + 1,
  );
  const d = `M${frame.x(x)} ${low}V${high}m-3.5 0h7M${frame.x(x)} ${low}m-3.5 0h7`;
  return svg('path', { class: 'error-bar', d, 'stroke-width': 1 });
}

/**
 * @param {Curve} curve
 * @param {Pen} pen
 * @param {Frame} frame
 * @param {CurveChart} chart
 * @param {Look} look
 */
function drawCurve({ data, theory, unjoined, unmarked }, pen, frame, chart, look) {
  /** @type {[number, number][]} */
  const pixels = data.map(({ x, y }) => [frame.x(x), frame.y(y)]);
  const d = guidePath(
    data.filter(({ y }) => Number.isFinite(frame.y(y))),
    frame,
    chart.x.decay,
  );
  const marks =
    theory || unmarked
      ? []
      : data.map((datum, index) => [
          errorBar(datum, frame),
          marker(pen, ...pixels[index], datum.provisional ? look.background : undefined),
        ]);
  const chosen =
    pixels[data.findIndex(({ point }) => point !== undefined && point === chart.chosen)];
  return svg(
    'g',
    { class: theory ? 'theory' : 'curve', stroke: pen.colour, 'stroke-width': 1.5, fill: 'none' },
    !unjoined && !chart.x.categories && svg('path', { d, 'stroke-dasharray': pen.dashes }),
    marks,
    chosen && svg('circle', { class: 'chosen', cx: chosen[0], cy: chosen[1], r: 9, opacity: 0.55 }),
  );
}

/** @type {(values: number[], frame: Frame, look: Look) => SVGElement[]} */
function zeroLine(values, frame, look) {
  const d = `M${frame.box.left} ${frame.y(0)}H${frame.box.right}`;
  return changesSign(values) ? [svg('path', { class: 'zero', d, stroke: look.frame })] : [];
}

/**
 * A logarithmic axis has no place for zero, and the horizontal one none for negative values.
 * @param {CurveChart} chart
 */
function drawableCurves({ curves, logX, logY }) {
  /** @param {Datum} datum */
  const drawable = ({ x, y }) => Number.isFinite(y) && (!logX || x > 0) && (!logY || y !== 0);
  return curves.map((curve) => ({ ...curve, data: curve.data.filter(drawable) }));
}

/**
 * @param {CurveChart} chart
 * @returns {Painter}
 */
export function curvePainter(chart) {
  const curves = drawableCurves(chart);
  const computed = curves.filter(({ theory }) => !theory);
  const data = computed.flatMap((curve) => curve.data);
  const reach = data.flatMap(({ y, error }) =>
    chart.logY || !error ? [y] : [y - error, y + error],
  );
  const xScale = fitScale(
    chart.x,
    data.map(({ x }) => x),
    chart.logX,
  );
  const yScale = fitScale(chart.y, reach, chart.logY);

  return (width, height, look) => {
    const pens = choosePens(curves, look);
    const legend = layOutLegend(curves, pens, width, look);
    const bottom = height + Math.max(0, legend.height - 3 * look.fontSize);
    const frame = layOutFrame(
      xScale,
      yScale,
      { left: 0, right: width - 12, top: legend.height, bottom },
      look,
    );
    const clip = `plot-area-${clipCount++}`;
    const lines = curves.map((curve, index) => drawCurve(curve, pens[index], frame, chart, look));
    const image = blankSheet(width, bottom, look);
    image.append(
      svg('clipPath', { id: clip }, svg('rect', rectangle(frame.box))),
      frame.grid,
      ...zeroLine(reach, frame, look),
      svg('g', { 'clip-path': `url(#${clip})` }, lines),
      ...frame.axes,
      legend.element,
    );
    /** @type {Target[]} */
    const targets = computed.flatMap((curve) =>
      curve.data.map(({ x, y, error, provisional, point }) => ({
        left: frame.x(x),
        top: frame.y(y),
        point,
        describe: () => [
          curve.label,
          reading(chart.x, x),
          reading(chart.y, y, error),
          provisional && 'provisional',
        ],
      })),
    );
    return { image, targets };
  };
}
