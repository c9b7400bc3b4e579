// Plots as files for a paper: black on white, one journal column wide.

import { saveFile } from '../ui/save.js';
import { PAPER_LOOK } from './look.js';

/** @import { Painter } from './types.js' */

// At this width the lettering comes out at 8 points.
const COLUMN_MILLIMETRES = 86;
const [WIDTH, HEIGHT] = [480, 360];
const PNG_MAGNIFICATION = 5;

/**
 * @param {Painter} painter
 * @param {number} scale of the drawing's units
 * @param {string} unit
 */
function paperImage(painter, scale, unit) {
  const { image } = painter(WIDTH, HEIGHT, PAPER_LOOK);
  for (const ring of image.querySelectorAll('.chosen')) ring.remove();
  for (const side of ['width', 'height']) {
    image.setAttribute(
      side,
      `${Number((Number(image.getAttribute(side)) * scale).toFixed(2))}${unit}`,
    );
  }
  return new Blob([new XMLSerializer().serializeToString(image)], { type: 'image/svg+xml' });
}

/**
 * @param {Painter} painter
 * @param {string} title
 */
export function saveSvg(painter, title) {
  saveFile(paperImage(painter, COLUMN_MILLIMETRES / WIDTH, 'mm'), title, 'svg');
}

/**
 * @param {Painter} painter
 * @param {string} title
 */
export async function savePng(painter, title) {
  const picture = new Image();
  picture.src = URL.createObjectURL(paperImage(painter, PNG_MAGNIFICATION, 'px'));
  await picture.decode();
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  canvas.getContext('2d')?.drawImage(picture, 0, 0);
  URL.revokeObjectURL(picture.src);
  saveFile(await canvas.convertToBlob(), title, 'png');
}
