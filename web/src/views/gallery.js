// The first page: examples to run or to change.

import { chooseMeshButton } from '../meshes/upload.js';
import { firstCamera, project, sceneBounds } from '../scene/camera.js';
import { paintScene } from '../scene/paint.js';
import { ApiError, listExamples, orRefusal, previewJob, submitJob } from '../service/api.js';
import { div, fill, html } from '../ui/dom.js';
import { go, jobAddress, setTitle } from '../ui/navigation.js';
import { coalesced } from '../ui/timing.js';
import { button, hint, linkButton } from '../ui/widgets.js';

/** @import { Spec, Visit } from '../types.js' */
/** @typedef {{id: string, job: Spec}} Example */

const THUMBNAIL = { width: 260, height: 140 };
const FIRST = [
  'two-spheres',
  'sphere-and-plane',
  'sphere-and-torus',
  'cubes',
  'sponges',
  'ice-crystals',
  'room-temperature',
  'force',
  'torque',
];
const FURTHER_PHYSICS = [
  'outputs',
  'temperature',
  'temperature_kelvin',
  'mass',
  'trace_exponent',
  'real_wavenumbers',
  'dimension',
];

const SECTIONS = {
  shapes: ['Shapes', 'The energy against a gap, a shift or an angle.'],
  physics: [
    'Forces, heat and other fields',
    'Forces and torques, temperature, mass, two dimensions and real wavenumbers.',
  ],
  paper: [
    'The paper’s own recipes',
    'Flat meshes, fixed rules and Krylov methods, as Sun, Betcke and Strohmaier used them. ' +
      'These are slower.',
  ],
};

/** @type {(example: Example) => string} */
function sectionOf({ id, job }) {
  if (id.startsWith('paper-')) return 'paper';
  return FURTHER_PHYSICS.some((key) => key in job) ? 'physics' : 'shapes';
}

/** @type {(example: Example) => number} */
const rank = ({ id }) => (FIRST.includes(id) ? FIRST.indexOf(id) : FIRST.length);

/** @type {Map<string, HTMLCanvasElement>} kept between visits */
const thumbnails = new Map();

/**
 * Draws the examples that come into sight, one at a time, so that they never crowd the service.
 * @param {AbortSignal} signal
 * @returns {(example: Example) => HTMLElement}
 */
function thumbnailMaker(signal) {
  /** @type {Map<Element, Example>} */
  const examples = new Map();
  /** @type {Element[]} */
  const waiting = [];
  const drawWaiting = coalesced(async () => {
    for (let frame = waiting.shift(); frame; frame = waiting.shift()) {
      const { id, job } = /** @type {Example} */ (examples.get(frame));
      // A turning body is caught some way into its turn.
      const point = [job.sweep].flat()[0]?.type === 'rotation' ? 3 : 0;
      const geometry = await orRefusal(previewJob(JSON.stringify(job), point, signal));
      if (geometry instanceof ApiError) continue;
      const [canvas, camera] = [html('canvas'), firstCamera(geometry)];
      const drawn = paintScene(
        canvas,
        geometry,
        project(sceneBounds(geometry), camera, camera, THUMBNAIL.width, THUMBNAIL.height),
      );
      if (drawn) thumbnails.set(id, canvas);
      if (drawn) fill(frame, canvas);
      else frame.remove();
    }
  });
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
        observer.unobserve(target);
        waiting.push(target);
      }
      drawWaiting();
    },
    { rootMargin: '300px' },
  );
  signal.addEventListener('abort', () => observer.disconnect());
  return (example) => {
    const frame = div('thumbnail', thumbnails.get(example.id));
    examples.set(frame, example);
    if (!thumbnails.has(example.id)) observer.observe(frame);
    return frame;
  };
}

/** @type {(example: Example, picture: HTMLElement | false, signal: AbortSignal) => HTMLElement} */
function exampleCard({ id, job }, picture, signal) {
  const submit = async () => {
    run.disabled = true;
    const submitted = await submitJob(JSON.stringify(job), signal).finally(
      () => (run.disabled = false),
    );
    go(jobAddress(submitted.id));
  };
  const run = button('Run', submit, { class: 'tinted', 'aria-label': `Run ${job.name}` });
  const edit = html(
    'a',
    { class: 'button quiet', href: `#/new?example=${id}`, 'aria-label': `Edit ${job.name}` },
    'Edit',
  );
  return html(
    'li',
    { class: 'example' },
    picture,
    html('h3', {}, job.name),
    hint(job.description),
    div('tools', run, edit),
  );
}

function introduction() {
  return html(
    'header',
    { class: 'hero' },
    html('h1', {}, 'Casimir energies between bodies of any shape'),
    html(
      'p',
      {},
      'For a scalar field with Dirichlet conditions, with error estimates. ' +
        'That is not the electromagnetic effect between metals: ',
      html('a', { href: '#/about' }, 'see how they differ'),
      '.',
    ),
    div(
      'tools',
      linkButton('Set up your own geometry', '#/new?blank', 'primary'),
      chooseMeshButton(),
      hint('Or run an example below.'),
    ),
  );
}

/** @param {Visit} visit */
export async function galleryView({ root, signal }) {
  const examples = (await listExamples(signal)).sort((a, b) => rank(a) - rank(b));
  const thumbnail = thumbnailMaker(signal);
  const sections = Object.entries(SECTIONS).map(([key, [title, note]]) => {
    const cards = examples
      .filter((example) => sectionOf(example) === key)
      .map((example) => exampleCard(example, key !== 'paper' && thumbnail(example), signal));
    return html(
      'section',
      { class: 'gallery' },
      html('h2', {}, title),
      hint(note),
      html('ul', {}, cards),
    );
  });
  setTitle('Examples');
  fill(root, introduction(), sections);
}
