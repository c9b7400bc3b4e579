// The box of a plot, with its ticks and titles.

import { svg } from '../ui/dom.js';
import { mathSvg, plainText } from '../ui/math.js';
import { shortened, textWidth } from './look.js';

/** @import { Look } from './look.js' */
/** @import { Scale, Tick } from './scale.js' */
/** @import { Box } from './types.js' */

const LONGEST_SIDE_LABEL = 110;

/** @param {number} pixels */
const rounded = (pixels) => Math.round(pixels * 100) / 100;

/** @param {Box} box */
export function rectangle({ left, right, top, bottom }) {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/**
 * @param {Tick} tick
 * @param {number} room
 * @param {Look} look
 */
function tickText(tick, room, look) {
  return tick.plain ? shortened(tick.label, room, look) : mathSvg(tick.label, look.fontSize);
}

/**
 * An upright axis: how wide it is with its labels and title, and how to draw it beside a box.
 * @param {Scale} scale
 * @param {Box} bounds of which only the height counts
 * @param {Look} look
 */
export function sideAxis(scale, { top, bottom }, look) {
  const ticks = scale.ticks(Math.max(3, (bottom - top) / (4 * look.fontSize)));
  const widths = ticks.map(({ label }) => textWidth(plainText(label), look));
  const width = Math.ceil(
    Math.min(LONGEST_SIDE_LABEL, Math.max(0, ...widths)) + 2.6 * look.fontSize,
  );
  /** @param {number} share */
  const toPixel = (share) => rounded(bottom - share * (bottom - top));
  /**
   * @param {number} edge
   * @param {-1 | 1} side
   */
  const draw = (edge, side) => {
    const labels = ticks.map((tick) => {
      const position = { x: edge + 7 * side, y: toPixel(tick.at) + 0.35 * look.fontSize };
      return tick.label && svg('text', position, tickText(tick, LONGEST_SIDE_LABEL, look));
    });
    const x = edge + side * width - (side < 0 ? -1.1 : 0.5) * look.fontSize;
    const transform = `translate(${x} ${toPixel(0.5)}) rotate(-90)`;
    return [
      svg('g', { class: 'y-ticks', 'text-anchor': side < 0 ? 'end' : 'start' }, labels),
      svg('text', { transform, 'text-anchor': 'middle' }, mathSvg(scale.title, look.fontSize)),
    ];
  };
  return { ticks, width, toPixel, draw };
}

/**
 * @param {Tick[]} ticks
 * @param {(tick: Tick, length: number) => string} stroke
 */
const strokes = (ticks, stroke) => ticks.map((tick) => stroke(tick, tick.label ? 5 : 2.5)).join('');

/**
 * @param {Scale} xScale
 * @param {Scale} yScale
 * @param {Box} bounds of the plot with its labels
 * @param {Look} look
 */
export function layOutFrame(xScale, yScale, bounds, look) {
  const box = { ...bounds, bottom: Math.round(bounds.bottom - 3.6 * look.fontSize) };
  const side = sideAxis(yScale, box, look);
  box.left += side.width;
  const { left, right, top, bottom } = box;
  const ticks = xScale.ticks(Math.max(2, (right - left) / (5.5 * look.fontSize)));
  /** @param {number} share */
  const across = (share) => rounded(left + share * (right - left));
  const up = side.toPixel;

  const gridLines =
    strokes(ticks, ({ at, label }) => label && `M${across(at)} ${top}V${bottom}`) +
    strokes(side.ticks, ({ at, label }) => label && `M${left} ${up(at)}H${right}`);
  const tickMarks =
    strokes(
      ticks,
      ({ at }, size) => `M${across(at)} ${bottom}v${-size}M${across(at)} ${top}v${size}`,
    ) +
    strokes(side.ticks, ({ at }, size) => `M${left} ${up(at)}h${size}M${right} ${up(at)}h${-size}`);
  const room = (right - left) / ticks.length - 6;
  const labels = ticks.map((tick) => {
    const position = { x: across(tick.at), y: bottom + 1.45 * look.fontSize };
    return tick.label && svg('text', position, tickText(tick, room, look));
  });
  const titlePosition = {
    x: across(0.5),
    y: bottom + 3.1 * look.fontSize,
    'text-anchor': 'middle',
  };
  return {
    box,
    /** @param {number} value */
    x: (value) => across(xScale.place(value)),
    /** @param {number} value */
    y: (value) => up(yScale.place(value)),
    grid: svg('path', { d: gridLines, stroke: look.grid, fill: 'none' }),
    axes: [
      svg('rect', { ...rectangle(box), stroke: look.frame, fill: 'none' }),
      svg('path', { d: tickMarks, stroke: look.frame, fill: 'none' }),
      svg('g', { class: 'x-ticks', 'text-anchor': 'middle' }, labels),
      svg('text', titlePosition, mathSvg(xScale.title, look.fontSize)),
      ...side.draw(left, -1),
    ],
  };
}

/** @typedef {ReturnType<typeof layOutFrame>} Frame */
