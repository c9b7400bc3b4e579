// What is written over a scene: the axes, a scale bar and the bodies' names.

import { formatLength } from '../physics/units.js';
import { html, svg } from '../ui/dom.js';
import { bodyColour, swatch } from './colours.js';

/** @import { Body, Geometry, Spec } from '../types.js' */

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
    .map(
      (name, axis) =>
        Math.hypot(right[axis], up[axis]) > 0.05 && [
          svg('line', { x2: 20 * right[axis], y2: -20 * up[axis], stroke: 'currentColor' }),
          svg('text', { x: 28 * right[axis], y: 4 - 28 * up[axis] }, name),
        ],
    );
  return svg('svg', { class: 'triad', viewBox: '-36 -36 72 72', 'aria-hidden': 'true' }, arms);
}

/** @type {(scale: number, spec: Spec) => HTMLElement} */
function scaleBar(scale, spec) {
  const longest = 90 / scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((multiple) => multiple * decade <= longest) ?? 1);
  const bar = html('div', { class: 'scale-bar' }, html('span', {}, formatLength(spec, length)));
  bar.style.width = `${length * scale}px`;
  return bar;
}

/** @type {(geometry: Geometry, view: {basis: number[][], scale: number}, spec: Spec) => Element[]} */
export function annotations({ bodies, dimension }, { basis, scale }, spec) {
  return [names(bodies), triad(basis, dimension), scaleBar(scale, spec)];
}
