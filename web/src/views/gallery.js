// The first page: examples to run or to change.

import { chooseMeshButton } from '../meshes/upload.js';
import { thumbnail } from '../scene/thumbnails.js';
import { ApiError, estimateJob, listExamples, orRefusal, submitJob } from '../service/api.js';
import { div, fill, html } from '../ui/dom.js';
import { formatDuration } from '../ui/format.js';
import { go, jobAddress, setTitle } from '../ui/navigation.js';
import { sightQueue } from '../ui/sight.js';
import { button, hint, linkButton } from '../ui/widgets.js';

/** @import { Spec, Visit } from '../types.js' */
/** @import { OnSight } from '../ui/sight.js' */
/** @typedef {{id: string, job: Spec}} Example */

const FURTHER_PHYSICS =
  /"(outputs|temperature|mass|trace_exponent|real_wavenumbers|dimension|boundary)":/;

const SECTIONS = {
  laboratory: ['In the laboratory', 'Real materials and temperatures, in SI units.'],
  shapes: [
    'Shapes',
    'Those of the paper by Sun, Betcke and Strohmaier, and others: a scalar field’s energy ' +
      'against a gap, a shift or an angle.',
  ],
  conductors: ['Perfect conductors', 'The electromagnetic field between ideal metals of any size.'],
  physics: [
    'Forces, heat and other fields',
    'Forces and torques, temperature, mass, two dimensions and real wavenumbers.',
  ],
  paper: [
    'The paper’s own recipes',
    'Flat meshes, fixed rules and Krylov methods, as its authors used them. These are slower.',
  ],
};

/** @type {(example: Example) => string} */
function sectionOf({ id, job }) {
  if (id.startsWith('paper-')) return 'paper';
  if (job.field === 'electromagnetic') return job.length_unit ? 'laboratory' : 'conductors';
  return FURTHER_PHYSICS.test(JSON.stringify(job)) ? 'physics' : 'shapes';
}

/**
 * The commonest set-ups first: those of spheres, then of planes; and of these the simplest.
 * @type {(a: Example, b: Example) => number}
 */
function byFamiliarity(a, b) {
  /** @param {Example} example */
  const rank = ({ job }) => {
    /** @type {string[]} */
    const types = job.bodies.map((/** @type {Spec} */ { shape }) => shape.type);
    const unusual = types.some((type) => type !== 'sphere' && type !== 'plane');
    const shapes = new Set(
      job.bodies.map((/** @type {Spec} */ { shape }) => JSON.stringify(shape)),
    );
    return [
      unusual,
      !types.includes('sphere'),
      'medium' in job,
      shapes.size,
      JSON.stringify(job.bodies).length,
    ];
  };
  const [first, second] = [rank(a), rank(b)];
  return first.map((key, index) => Number(key) - Number(second[index])).find(Boolean) ?? 0;
}

/** @type {Map<string, string>} by example, kept between visits */
const runTimes = new Map();

/**
 * As the service predicts it for its own cores.
 * @type {(example: Example, onSight: OnSight, signal: AbortSignal) => HTMLElement}
 */
function runTime({ id, job }, onSight, signal) {
  const element = html('span', { class: 'hint run-time' }, runTimes.get(id));
  if (runTimes.has(id)) return element;
  onSight(element, async () => {
    const estimate = await orRefusal(estimateJob(JSON.stringify(job), signal));
    if (estimate instanceof ApiError) return;
    element.textContent = `about ${formatDuration(estimate.seconds)}`;
    runTimes.set(id, element.textContent);
  });
  return element;
}

/** @type {(example: Example, onSight: OnSight, signal: AbortSignal) => HTMLElement} */
function exampleCard(example, onSight, signal) {
  const { id, job } = example;
  // A turning body is caught some way into its turn.
  const point = [job.sweep].flat()[0]?.type === 'rotation' ? 3 : 0;
  const picture =
    sectionOf(example) !== 'paper' && thumbnail({ key: id, job, point }, onSight, signal);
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
    div('tools', run, edit, runTime(example, onSight, signal)),
  );
}

function introduction() {
  return html(
    'header',
    { class: 'hero' },
    html('h1', {}, 'Casimir forces between bodies of any shape'),
    html(
      'p',
      {},
      'Energies, forces and torques with error bars, for real materials at any temperature, or for ' +
        'a scalar field. See ',
      html('a', { href: '#/about' }, 'what is computed'),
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
  const examples = (await listExamples(signal)).sort(byFamiliarity);
  const onSight = sightQueue(signal);
  const isPhone = matchMedia('(max-width: 640px)').matches;
  const sections = Object.entries(SECTIONS).map(([key, [title, note]], index) => {
    const cards = examples
      .filter((example) => sectionOf(example) === key)
      .map((example) => exampleCard(example, onSight, signal));
    return html(
      'details',
      { class: 'gallery', open: index === 0 || !isPhone },
      html(
        'summary',
        {},
        html('h2', {}, title),
        html('span', { class: 'hint' }, String(cards.length)),
      ),
      hint(note),
      html('ul', {}, cards),
    );
  });
  setTitle('Examples');
  fill(root, introduction(), sections);
}
