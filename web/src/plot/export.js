// Plots as files for a paper: black on white, one journal column wide.

import { svg } from '../ui/dom.js';
import { saveFile } from '../ui/save.js';
import { PAPER_LOOK, textWidth } from './look.js';

/** @import { Painter } from './types.js' */

// At this width the lettering comes out at 8 points.
const COLUMN_MILLIMETRES = 86;
const [WIDTH, HEIGHT] = [480, 360];
const PNG_MAGNIFICATION = 5;
const CAPTION_LOOK = { ...PAPER_LOOK, fontSize: 14 };

/** @param {string} text */
function wrapped(text) {
  const lines = [''];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`.trim();
    if (textWidth(longer, CAPTION_LOOK) > WIDTH - 16) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

/**
 * Makes room below a plot for paragraphs that say what it shows.
 * @type {(painter: Painter, captions: string[]) => Painter}
 */
export const captioned = (painter, captions) => (width, height, look) => {
  const drawing = painter(width, height, look);
  const { image } = drawing;
  let y = Number(image.getAttribute('height'));
  const lines = captions
    .flatMap(wrapped)
    .map((line) => svg('text', { x: 4, y: (y += 1.3 * CAPTION_LOOK.fontSize) }, line));
  image.append(svg('g', { class: 'caption', 'font-size': CAPTION_LOOK.fontSize }, lines));
  const bottom = String(Math.ceil(y + 6));
  image.setAttribute('viewBox', `0 0 ${width} ${bottom}`);
  for (const sheet of [image, image.firstElementChild]) sheet?.setAttribute('height', bottom);
  return drawing;
};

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
