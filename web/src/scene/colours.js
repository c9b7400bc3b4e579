// The colours that tell bodies apart, in the picture and in the form.

import { svg } from '../ui/dom.js';

const BODY_COLOURS = ['#5b9bd8', '#ee9a4d', '#55b896', '#d58ab8', '#d9c04f', '#9a8fe0'];
const PLANE_COLOURS = ['#8d99a8', '#b39f84'];

/** @type {(body: {type: string}, index: number) => string} */
export const bodyColour = ({ type }, index) =>
  type === 'plane' ? PLANE_COLOURS[index % 2] : BODY_COLOURS[index % BODY_COLOURS.length];

/** @type {(colour: string) => SVGElement} */
export function swatch(colour) {
  return svg(
    'svg',
    { class: 'swatch', viewBox: '-1 -1 2 2', 'aria-hidden': 'true' },
    svg('circle', { r: 1, fill: colour }),
  );
}
