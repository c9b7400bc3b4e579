// The job being edited, as text and as data. It outlives the editor, and a reload.

import { recall, remember } from '../ui/storage.js';

/** @import { Spec } from '../types.js' */
/** @typedef {(string | number)[]} Path */

const LINE_WIDTH = 76;

/** @type {(value: unknown) => value is Spec} */
export const isObject = (value) =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** @type {(value: unknown) => any[]} */
export const listOf = (value) => (Array.isArray(value) ? value : []);

/** @type {(value: unknown) => Spec[]} */
export const objectsOf = (value) => listOf(value).filter(isObject);

/** @type {(body: Spec | null) => boolean} */
export const isPlane = (body) => body?.shape?.type === 'plane';

/** @type {(pointer: string) => Path} */
export const pathOf = (pointer) =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));

/** @type {(path: Path) => string} */
export const pointerOf = (path) =>
  path.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');

/**
 * JSON in which whatever fits on a line stays on one.
 * @param {unknown} value
 * @param {string} [indent]
 * @returns {string}
 */
export function formatJson(value, indent = '') {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const list = Array.isArray(value);
  const items = Object.entries(value).map(
    ([key, item]) => (list ? '' : `${JSON.stringify(key)}: `) + formatJson(item, inner),
  );
  const [open, close] = list ? '[]' : '{}';
  const line = items.join(', ');
  if (indent && indent.length + line.length <= LINE_WIDTH - 16 && !line.includes('\n'))
    return open + line + close;
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

/**
 * Two equal bodies, and a sweep of the gap between them.
 * @param {Spec} shape
 * @param {number} size sets the gaps
 * @returns {Spec}
 */
export function pairJob(shape, size) {
  const [from, to] = [size / 4, 1.5 * size].map((length) => Number(length.toPrecision(2)));
  return {
    field: 'electromagnetic',
    length_unit: 'um',
    bodies: [
      { name: 'a', shape },
      { name: 'b', shape, position: [Number((size + to).toPrecision(2)), 0, 0] },
    ],
    sweep: {
      type: 'gap',
      body: 'b',
      direction: [1, 0, 0],
      values: { from, to, count: 6, spacing: 'log' },
    },
  };
}

export const blankJob = () => pairJob({ type: 'sphere', radius: 1 }, 2);

class Draft {
  text = '';
  /** @type {Spec} the last text that was a JSON object */
  job = {};
  readable = true;

  /** @param {string} text */
  setText(text) {
    this.text = text;
    remember('sessionStorage', 'draft', text);
    try {
      const job = JSON.parse(text);
      this.readable = isObject(job);
      if (this.readable) this.job = job;
    } catch {
      this.readable = false;
    }
  }

  /** Call it after any change to the data, which it copies. @param {Spec} [job] */
  commit(job = this.job) {
    this.setText(formatJson(job));
  }

  /** @type {(path: Path) => any} */
  get(path) {
    return path.reduce(
      (parent, key) => (parent && Object.hasOwn(parent, key) ? parent[key] : undefined),
      this.job,
    );
  }

  /**
   * Makes whatever objects the path needs, and drops one that `undefined` leaves empty.
   * @param {Path} path
   * @param {unknown} value
   */
  set(path, value) {
    const [above, key] = [path.slice(0, -1), path[path.length - 1]];
    const found = this.get(above);
    const parent = typeof found === 'object' && found !== null ? found : {};
    if (value !== undefined) parent[key] = value;
    else if (Array.isArray(parent)) parent.splice(Number(key), 1);
    else delete parent[key];
    const optional =
      ['rotation', 'limits', 'drude'].includes(String(above.at(-1))) && !Object.keys(parent).length;
    if (above.length) this.set(above, optional ? undefined : parent);
  }

  get dimension() {
    return this.job.dimension === 2 ? 2 : 3;
  }

  /** @returns {string[]} */
  get bodyNames() {
    return listOf(this.job.bodies).map((body, index) => String(body?.name ?? `body${index + 1}`));
  }

  /** @returns {Path[]} */
  get sweepPaths() {
    const { sweep } = this.job;
    if (Array.isArray(sweep)) return sweep.map((_, index) => ['sweep', index]);
    return sweep === undefined ? [] : [['sweep']];
  }
}

export const draft = new Draft();
draft.setText(recall('sessionStorage', 'draft') ?? formatJson(blankJob()));

export const isElectromagnetic = () => draft.job.field === 'electromagnetic';

export const currentMode = () =>
  ['wavenumbers', 'real_wavenumbers'].find((key) => key in draft.job) ?? 'energy';

export const sweeps = () => objectsOf(draft.sweepPaths.map((path) => draft.get(path)));

/** Each pose's placements, by body name. */
export const poseTables = () =>
  objectsOf(sweeps().flatMap((sweep) => objectsOf(sweep.poses).map(({ bodies }) => bodies)));
