// What is written over a scene: the axes, a scale bar and the bodies' names.

import { html, svg } from '../ui/dom.js';
import { formatNumber } from '../ui/format.js';
import { mathHtml } from '../ui/math.js';
import { bodyColour, swatch } from './colours.js';

/** @import { Body, Geometry } from '../types.js' */
/** @import { Projection } from './camera.js' */

const MOST_NAMES = 8;

/** @type {(bodies: Body[]) => HTMLElement} */
function names(bodies) {
  const items = bodies
    .slice(0, MOST_NAMES)
    .map((body, index) => html('li', {}, swatch(bodyColour(body, index)), body.name));
  return html('ul', { class: 'names' }, items, bodies.length > MOST_NAMES && html('li', {}, '…'));
}

/** @type {(basis: number[][], dimension: number) => SVGElement} */
function triad([right, up], dimension) {
  const arms = ['x', 'y', 'z']
    .slice(0, dimension)
    .map((name, axis) => [
      svg('line', { x2: 20 * right[axis], y2: -20 * up[axis], stroke: 'currentColor' }),
      svg('text', { x: 28 * right[axis], y: 4 - 28 * up[axis] }, name),
    ]);
  return svg('svg', { class: 'triad', viewBox: '-36 -36 72 72', 'aria-hidden': 'true' }, arms);
}

/** @type {(scale: number, unit: string) => HTMLElement} */
function scaleBar(scale, unit) {
  const longest = 90 / scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((multiple) => multiple * decade <= longest) ?? 1);
  const bar = html('div', { class: 'scale-bar' }, mathHtml(`${formatNumber(length)} ${unit}`));
  bar.style.width = `${length * scale}px`;
  return bar;
}

/** @type {(geometry: Geometry, projection: Projection, unit: string) => Element[]} */
export function annotations({ bodies, dimension }, { basis, scale }, unit) {
  return [names(bodies), triad(basis, dimension), scaleBar(scale, unit)];
}
