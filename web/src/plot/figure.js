// A plot on the page: it follows its box's width, answers the pointer, and can be saved.

import { div, fill, html } from '../ui/dom.js';
import { button } from '../ui/widgets.js';
import { captioned, savePng, saveSvg } from './export.js';
import { PAGE_LOOK } from './look.js';
import { nearestTarget, showTooltip } from './tooltip.js';

/** @import { Child } from '../ui/dom.js' */
/** @import { Drawing, Painter } from './types.js' */

export class Figure {
  /** @type {Painter | null} */
  #painter = null;
  /** @type {Drawing | null} */
  #drawing = null;
  #title = '';
  /** @type {string[]} */
  #captions = [];
  #width = 0;
  #sheet = div('sheet');
  #tooltip = html('div', { class: 'tooltip', hidden: true });
  #tallest;

  /**
   * @param {object} options
   * @param {number} options.height the most, in pixels
   * @param {AbortSignal} options.signal
   * @param {(point: number) => void} [options.choose]
   */
  constructor({ height, signal, choose }) {
    this.#tallest = height;
    this.element = div('figure', this.#sheet, this.#tooltip);
    this.saveButtons = div(
      'segmented',
      button('SVG', () => this.#save(saveSvg), {
        title: 'Download as a vector image',
      }),
      button('PNG', () => this.#save(savePng), {
        title: 'Download as a bitmap',
      }),
    );
    this.#sheet.addEventListener('pointermove', (event) =>
      showTooltip(this.#tooltip, this.#target(event), this.#width),
    );
    this.#sheet.addEventListener('pointerleave', () => showTooltip(this.#tooltip, null, 0));
    // Not "click": a redraw between press and release would swallow it.
    this.#sheet.addEventListener('pointerup', (event) => {
      const point = this.#target(event)?.point;
      if (point !== undefined) choose?.(point);
    });
    const observer = new ResizeObserver(() => {
      if (this.element.clientWidth !== this.#width) requestAnimationFrame(() => this.#draw());
    });
    observer.observe(this.element);
    signal.addEventListener('abort', () => observer.disconnect());
  }

  /**
   * @param {Painter} painter
   * @param {string} title names the image and its files
   * @param {string[]} [captions] for the files
   */
  show(painter, title, captions = []) {
    this.#captions = captions;
    this.#painter = painter;
    this.#title = title;
    this.saveButtons.hidden = false;
    this.#draw();
  }

  /** @param {Child} explanation of why there is no plot */
  clear(explanation) {
    this.#painter = this.#drawing = null;
    this.saveButtons.hidden = true;
    fill(this.#sheet, explanation);
  }

  /** @param {(painter: Painter, title: string) => unknown} save */
  #save(save) {
    return this.#painter && save(captioned(this.#painter, this.#captions), this.#title);
  }

  /** @param {MouseEvent} event */
  #target(event) {
    return this.#drawing && nearestTarget(this.#drawing.targets, event, this.#drawing.image);
  }

  #draw() {
    this.#width = this.element.clientWidth;
    if (!this.#painter || !this.#width) return;
    const height = Math.round(Math.min(this.#tallest, Math.max(260, 0.75 * this.#width)));
    this.#drawing = this.#painter(this.#width, height, PAGE_LOOK);
    this.#drawing.image.setAttribute('role', 'img');
    this.#drawing.image.setAttribute('aria-label', this.#title);
    fill(this.#sheet, this.#drawing.image);
  }
}
