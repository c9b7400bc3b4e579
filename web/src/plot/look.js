// A plot is drawn in one of two looks: the page's, which follows its theme, and a journal's.

import { svg } from '../ui/dom.js';

/**
 * @typedef {object} Look
 * @property {string} font
 * @property {number} fontSize
 * @property {string} ink
 * @property {string} frame
 * @property {string} grid
 * @property {string} background
 * @property {string[]} colours
 */

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];

/** @type {Look} */
export const PAGE_LOOK = {
  font: 'system-ui, sans-serif',
  fontSize: 12,
  ink: 'var(--text)',
  frame: 'var(--line-strong)',
  grid: 'var(--grid)',
  background: 'var(--surface)',
  colours: COLOURS.map((_, index) => `var(--series-${index})`),
};

/** @type {Look} */
export const PAPER_LOOK = {
  font: '"STIX Two Text", "Times New Roman", Times, serif',
  fontSize: 16,
  ink: '#000',
  frame: '#000',
  grid: 'none',
  background: '#fff',
  colours: COLOURS,
};

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement('canvas').getContext('2d')
);

/**
 * @param {string} text
 * @param {Look} look
 */
export function textWidth(text, look) {
  ruler.font = `${look.fontSize}px ${look.font}`;
  return ruler.measureText(text).width;
}

/**
 * @param {string} text
 * @param {number} width
 * @param {Look} look
 */
export function shortened(text, width, look) {
  const share = width / textWidth(text, look);
  if (share >= 1) return text;
  const letters = [...text];
  return `${letters.slice(0, Math.max(1, Math.floor(letters.length * share) - 2)).join('')}…`;
}

/**
 * @param {number} width
 * @param {number} height
 * @param {Look} look
 */
export function blankSheet(width, height, look) {
  const text = { 'font-family': look.font, 'font-size': look.fontSize, fill: look.ink };
  return svg(
    'svg',
    { viewBox: `0 0 ${width} ${height}`, width, height, ...text },
    svg('rect', { width, height, fill: look.background }),
  );
}
