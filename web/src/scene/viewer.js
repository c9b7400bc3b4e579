// A scene that can be turned and zoomed, by pointer or keyboard; its side view; and its mesh.

import { div, fill, html, region } from '../ui/dom.js';
import { plural } from '../ui/format.js';
import { button, emptyState, hint, segmented } from '../ui/widgets.js';
import { annotations } from './annotations.js';
import { firstCamera, project, sceneBounds } from './camera.js';
import { elementCount, meshed } from './mesh.js';
import { paintScene } from './paint.js';
import { paintSection, sectionOf } from './section.js';

/** @import { Geometry, Spec } from '../types.js' */
/** @import { Bounds, Camera } from './camera.js' */
/** @import { Section } from './section.js' */
/** @typedef {{geometry: Geometry, spec: Spec, bounds: Bounds, home: Camera, section?: Section}} Scene */

/** @type {import('../ui/widgets.js').Options} */
const MODES = [
  ['bodies', 'Bodies'],
  ['side', 'Side view'],
  ['mesh', 'Mesh'],
];
/** A gap of fewer pixels than this gets an inset. */
const VISIBLE_PIXELS = 8;
const INSET = { width: 120, height: 72, zoom: 1 };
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

/** @param {Scene} scene */
function withSection(scene) {
  return { ...scene, section: (scene.section ??= sectionOf(scene.geometry, scene.spec)) };
}

export class Viewer {
  /** @type {Scene | null} */
  #scene = null;
  /** @type {Camera | null} null until the user moves it */
  #camera = null;
  #frame = 0;
  #mode = 'bodies';
  #modes = region('');
  #caption = hint();
  #inset = html('canvas', { class: 'inset', hidden: true, role: 'img', 'aria-label': 'The gap' });
  #stage;
  #reload;
  #overlay = div('overlay');
  #canvas = html('canvas', {
    tabindex: 0,
    role: 'img',
    'aria-label': 'The bodies. Arrow keys turn the view; plus and minus zoom.',
  });

  /**
   * @param {AbortSignal} signal
   * @param {() => unknown} reload asks for the geometry again, since `wantsMesh` has changed
   */
  constructor(signal, reload) {
    this.#reload = reload;
    const controls = div(
      'segmented',
      button('+', () => this.#move(...KEYS['+']), { 'aria-label': 'Zoom in' }),
      button('−', () => this.#move(...KEYS['-']), { 'aria-label': 'Zoom out' }),
      button('Reset', () => this.#reset(), { 'aria-label': 'Reset the view' }),
    );
    this.#stage = div('viewer blank', this.#canvas, this.#inset, this.#overlay, controls);
    this.element = div(
      'stack scene',
      this.#stage,
      div('tools', this.#modes.element, this.#caption),
    );
    this.#showModes();
    this.#listen();
    const observer = new ResizeObserver(() => this.#redraw());
    observer.observe(this.#stage);
    signal.addEventListener('abort', () => observer.disconnect());
  }

  get wantsMesh() {
    return this.#mode === 'mesh';
  }

  /**
   * @param {Geometry} geometry
   * @param {Spec} spec
   * @param {boolean} sameJob as the last geometry, whose frame is then kept
   */
  show(geometry, spec, sameJob) {
    const earlier = sameJob ? this.#scene : null;
    const count = elementCount(geometry);
    const kept = earlier && !count && !elementCount(earlier.geometry) ? earlier.geometry : null;
    if (geometry.dimension !== this.#scene?.geometry.dimension) this.#camera = null;
    this.#scene = {
      geometry: kept ? { ...geometry, surfaces: kept.surfaces } : meshed(geometry),
      bounds: sceneBounds(geometry, earlier?.bounds),
      home: earlier?.home ?? firstCamera(geometry),
      spec,
    };
    const meshNote = count ? plural(count, 'element') : 'These bodies need no mesh.';
    this.#caption.textContent = this.wantsMesh ? meshNote : '';
    this.#stage.classList.remove('stale');
    this.#redraw();
  }

  /**
   * Fades the last picture, or gives the reason if there is none.
   * @param {string} reason
   */
  fail(reason) {
    if (this.#scene) this.#stage.classList.add('stale');
    else fill(this.#overlay, emptyState('Nothing to draw', reason));
  }

  #showModes() {
    /** @param {string} mode */
    const choose = (mode) => {
      const wanted = this.wantsMesh;
      this.#mode = mode;
      this.#showModes();
      if (wanted === this.wantsMesh) return this.#reset();
      this.#caption.textContent = '';
      this.#camera = null;
      return this.#reload();
    };
    this.#modes.update(this.#mode, () => segmented('Show', MODES, this.#mode, choose));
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
    const rate =
      this.#scene.geometry.dimension === 2 || this.#mode === 'side' ? 0 : RADIANS_PER_PIXEL;
    this.#camera = {
      azimuth: camera.azimuth - rate * right,
      elevation: clamp(camera.elevation + rate * down, -Math.PI / 2, Math.PI / 2),
      zoom: clamp(camera.zoom * zoom, this.#mode === 'side' ? 1e-4 : 0.2, 50),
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
      if (!this.#scene || !this.#stage.clientWidth) return;
      const { geometry, spec } = this.#scene;
      const view = this.#paint(this.#scene);
      this.#stage.classList.toggle('blank', !view);
      const excuse = 'This browser has no WebGL. The side view works without it.';
      fill(
        this.#overlay,
        view ? annotations(geometry, view, spec) : emptyState('No 3D view', excuse),
      );
    });
  }

  /** @type {(scene: Scene) => {basis: number[][], scale: number} | null} */
  #paint(scene) {
    const { clientWidth: width, clientHeight: height } = this.#stage;
    const { geometry, bounds, home } = scene;
    const camera = this.#camera ?? home;
    this.#inset.hidden = true;
    if (this.#mode === 'side')
      return paintSection(this.#canvas, withSection(scene), { width, height, zoom: camera.zoom });
    const projection = project(bounds, camera, home, width, height);
    if (!paintScene(this.#canvas, geometry, projection)) return null;
    this.#inset.hidden = this.wantsMesh || geometry.gap * projection.scale >= VISIBLE_PIXELS;
    if (!this.#inset.hidden) paintSection(this.#inset, withSection(scene), INSET);
    return projection;
  }
}
