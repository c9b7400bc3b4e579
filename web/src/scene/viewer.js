// A scene that can be turned and zoomed, by pointer or keyboard.

import { div, fill, html } from '../ui/dom.js';
import { button, emptyState } from '../ui/widgets.js';
import { annotations } from './annotations.js';
import { firstCamera, project, sceneBounds } from './camera.js';
import { paintScene } from './paint.js';

/** @import { Geometry } from '../types.js' */
/** @import { Bounds, Camera } from './camera.js' */

const RADIANS_PER_PIXEL = 0.01;
/** @type {Record<string, [right: number, down: number, zoom: number]>} */
const KEYS = {
  ArrowLeft: [-15, 0, 1],
  ArrowRight: [15, 0, 1],
  ArrowUp: [0, -15, 1],
  ArrowDown: [0, 15, 1],
  '+': [0, 0, 1.25],
  '-': [0, 0, 0.8],
};

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

export class Viewer {
  /** @type {{geometry: Geometry, bounds: Bounds, home: Camera, unit: string} | null} */
  #scene = null;
  /** @type {Camera | null} null until the user moves it */
  #camera = null;
  #frame = 0;
  #overlay = div('overlay');
  #canvas = html('canvas', {
    tabindex: 0,
    role: 'img',
    'aria-label': 'The bodies. Arrow keys turn the view; plus and minus zoom.',
  });

  /** @param {AbortSignal} signal */
  constructor(signal) {
    const controls = div(
      'segmented',
      button('+', () => this.#move(...KEYS['+']), { 'aria-label': 'Zoom in' }),
      button('−', () => this.#move(...KEYS['-']), { 'aria-label': 'Zoom out' }),
      button('Reset', () => this.#reset(), { 'aria-label': 'Reset the view' }),
    );
    this.element = div('viewer blank', this.#canvas, this.#overlay, controls);
    this.#listen();
    const observer = new ResizeObserver(() => this.#redraw());
    observer.observe(this.element);
    signal.addEventListener('abort', () => observer.disconnect());
  }

  /**
   * @param {Geometry} geometry
   * @param {string} unit of length
   * @param {boolean} sameJob as the last geometry, whose frame is then kept
   */
  show(geometry, unit, sameJob) {
    const earlier = sameJob ? this.#scene : null;
    if (geometry.dimension !== this.#scene?.geometry.dimension) this.#camera = null;
    this.#scene = {
      geometry: { ...geometry, surfaces: earlier?.geometry.surfaces ?? geometry.surfaces },
      bounds: sceneBounds(geometry, earlier?.bounds),
      home: earlier?.home ?? firstCamera(geometry),
      unit,
    };
    this.element.classList.remove('stale');
    this.#redraw();
  }

  /**
   * Fades the last picture, or gives the reason if there is none.
   * @param {string} reason
   */
  fail(reason) {
    if (this.#scene) this.element.classList.add('stale');
    else fill(this.#overlay, emptyState('Nothing to draw', reason));
  }

  #listen() {
    const canvas = this.#canvas;
    canvas.addEventListener('pointerdown', (event) => canvas.setPointerCapture(event.pointerId));
    canvas.addEventListener('pointermove', (event) => {
      if (canvas.hasPointerCapture(event.pointerId))
        this.#move(event.movementX, event.movementY, 1);
    });
    canvas.addEventListener(
      'wheel',
      (event) => {
        // A plain wheel scrolls the page. Pinching a touchpad arrives as a wheel with Ctrl.
        if (!event.ctrlKey) return;
        event.preventDefault();
        this.#move(0, 0, Math.exp(-clamp(event.deltaY, -20, 20) / 100));
      },
      { passive: false },
    );
    canvas.addEventListener('keydown', (event) => {
      if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.#move(...KEYS[event.key]);
    });
  }

  /** @type {(right: number, down: number, zoom: number) => void} */
  #move(right, down, zoom) {
    if (!this.#scene) return;
    const camera = this.#camera ?? this.#scene.home;
    const rate = this.#scene.geometry.dimension === 2 ? 0 : RADIANS_PER_PIXEL;
    this.#camera = {
      azimuth: camera.azimuth - rate * right,
      elevation: clamp(camera.elevation + rate * down, -Math.PI / 2, Math.PI / 2),
      zoom: clamp(camera.zoom * zoom, 0.2, 50),
    };
    this.#redraw();
  }

  #reset() {
    this.#camera = null;
    if (this.#scene) this.#scene.bounds = sceneBounds(this.#scene.geometry);
    this.#redraw();
  }

  #redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => {
      const { clientWidth, clientHeight } = this.element;
      if (!this.#scene || !clientWidth) return;
      const { geometry, bounds, home, unit } = this.#scene;
      const projection = project(bounds, this.#camera ?? home, home, clientWidth, clientHeight);
      const drawn = paintScene(this.#canvas, geometry, projection);
      this.element.classList.toggle('blank', !drawn);
      const excuse = 'This browser has no WebGL. Everything else works without it.';
      fill(
        this.#overlay,
        drawn ? annotations(geometry, projection, unit) : emptyState('No 3D view', excuse),
      );
    });
  }
}
