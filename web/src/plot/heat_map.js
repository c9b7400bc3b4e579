// A value over a grid of two sweeps, with a colour bar.

import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { svg } from '../ui/dom.js';
import { formatNumber } from '../ui/format.js';
import { layOutFrame, rectangle, sideAxis } from './frame.js';
import { blankSheet } from './look.js';
import { reading } from './reading.js';
import { bandScale, extent, fitScale } from './scale.js';

/** @import { Box, HeatChart, Painter, Target } from './types.js' */

const BAR_WIDTH = 12;
const BAR_STEPS = 96;

/** @param {HeatChart['x']} axis */
const bands = (axis) =>
  bandScale(axis, axis.categories ?? axis.values.map((value) => formatNumber(value, 3)));

/**
 * Logarithmic colours would make much of a value that is zero within its error.
 * @type {(cell: HeatChart['cells'][number], log: boolean) => number | null}
 */
const coloured = ({ value, error }, log) =>
  log && Math.abs(value ?? 0) <= (error ?? 0) ? null : value;

/**
 * Values of both signs get colours that diverge from zero.
 * @param {HeatChart} chart
 */
function colourScale({ cells, colour, log }) {
  const values = cells.flatMap((cell) => coloured(cell, log) ?? []);
  const [low, high] = extent(values);
  if (low >= 0 || high <= 0)
    return { scale: fitScale(colour, values, log, 0), paint: interpolateViridis };
  const reach = Math.max(-low, high);
  return {
    scale: fitScale(colour, [...values, -reach, reach], log, 0),
    paint: (/** @type {number} */ share) => interpolateRdBu(1 - share),
  };
}

/**
 * @param {Box} box
 * @param {(share: number) => string} paint
 */
function colourBar(box, paint) {
  const { x, y, width, height } = rectangle(box);
  return Array.from({ length: BAR_STEPS }, (_, step) => {
    const fill = paint((BAR_STEPS - step - 0.5) / BAR_STEPS);
    const above = (height * step) / BAR_STEPS;
    return svg('rect', { x, y: y + above, width, height: height - above, fill });
  });
}

/**
 * @param {HeatChart} chart
 * @returns {Painter}
 */
export function heatMapPainter(chart) {
  const { scale, paint } = colourScale(chart);
  const rows = chart.y.values.length;
  return (width, height, look) => {
    const bounds = { left: 0, right: width, top: 8, bottom: height };
    const { box: outline } = layOutFrame(bands(chart.x), bands(chart.y), bounds, look);
    const key = sideAxis(scale, outline, look);
    const bar = { ...outline, left: width - key.width - BAR_WIDTH, right: width - key.width };
    const frame = layOutFrame(
      bands(chart.x),
      bands(chart.y),
      { ...bounds, right: bar.left - 12 },
      look,
    );
    const area = rectangle(frame.box);
    const size = { width: area.width / chart.x.values.length, height: area.height / rows };

    /** @type {Target[]} */
    const targets = chart.cells.map(({ value, error, provisional }, point) => {
      const [column, row] = [Math.floor(point / rows), point % rows];
      const describe = () => [
        reading(chart.x, chart.x.values[column]),
        reading(chart.y, chart.y.values[row]),
        reading(chart.colour, value, error),
        provisional && 'provisional',
      ];
      return { left: frame.x(column), top: frame.y(row), point, describe };
    });
    const outlines = targets.map(({ left, top }) => ({
      x: left - size.width / 2,
      y: top - size.height / 2,
      ...size,
    }));
    const cells = chart.cells.map((cell, point) => {
      const [value, { provisional }] = [coloured(cell, chart.log), cell];
      if (value === null) return null;
      const ring = {
        cx: targets[point].left,
        cy: targets[point].top,
        r: Math.min(3.5, size.height / 4),
      };
      return [
        svg('rect', {
          class: 'cell',
          ...outlines[point],
          fill: paint(scale.place(value)),
          'shape-rendering': 'crispEdges',
        }),
        provisional &&
          svg('circle', { class: 'provisional', ...ring, fill: '#fff', stroke: '#000' }),
      ];
    });
    const chosen = ['#000', '#fff'].map((stroke, layer) =>
      svg('rect', {
        class: 'chosen',
        ...outlines[chart.chosen],
        fill: 'none',
        stroke,
        'stroke-width': 4 - 2 * layer,
      }),
    );
    const image = blankSheet(width, height, look);
    image.append(
      svg('g', {}, cells, frame.axes, chosen, colourBar(bar, paint), key.draw(bar.right, 1)),
    );
    return { image, targets };
  };
}
