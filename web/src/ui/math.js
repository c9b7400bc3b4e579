// Labels with a little mathematics: *E* is italic, _{x} a subscript and ^{2} a superscript.
// Only the dashboard's own wording comes here, never a user's.

import { html, svg } from './dom.js';

/** @param {string} markup */
function runs(markup) {
  return markup
    .split(/(\*[^*]+\*|[_^]\{[^}]+\})/)
    .filter(Boolean)
    .map((run) => {
      if (run.startsWith('*')) return { tag: /** @type {const} */ ('i'), text: run.slice(1, -1) };
      if (run[1] !== '{') return { tag: null, text: run };
      return {
        tag: /** @type {'sub' | 'sup'} */ (run[0] === '_' ? 'sub' : 'sup'),
        text: run.slice(2, -1),
      };
    });
}

/** @param {string} markup */
export const plainText = (markup) =>
  runs(markup)
    .map(({ text }) => text)
    .join('');

/** @param {string} markup */
export function mathHtml(markup) {
  return html(
    'span',
    {},
    runs(markup).map(({ tag, text }) => (tag ? html(tag, {}, text) : text)),
  );
}

/**
 * Moves the baseline with `dy`, which every program that reads SVG understands.
 * @param {string} markup
 * @param {number} fontSize
 */
export function mathSvg(markup, fontSize) {
  let baseline = 0;
  return runs(markup).map(({ tag, text }) => {
    const shift = tag === 'sub' ? 0.25 * fontSize : tag === 'sup' ? -0.4 * fontSize : 0;
    const dy = shift - baseline;
    baseline = shift;
    const style = {
      'font-style': tag === 'i' && 'italic',
      'font-size': shift ? 0.75 * fontSize : null,
    };
    return svg('tspan', { dy: dy || null, ...style }, text);
  });
}
