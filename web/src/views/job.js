// One job, followed while it runs.

import { formatJson } from '../editor/draft.js';
import { Comparison } from '../job/comparison.js';
import { Results } from '../job/results.js';
import {
  isActive,
  jobActions,
  jobTitle,
  progressBar,
  statusBadge,
  timeTaken,
} from '../job/status.js';
import { physicsLine } from '../physics/description.js';
import { getJob, getResult } from '../service/api.js';
import { curlCommand } from '../service/curl.js';
import { inFormWords } from '../service/wording.js';
import { div, fill, html, region } from '../ui/dom.js';
import { formatCount, formatTime } from '../ui/format.js';
import { go, setTitle } from '../ui/navigation.js';
import { copyText, saveFile } from '../ui/save.js';
import { coalesced, poll } from '../ui/timing.js';
import { button, facts, hint, notice, pageHeader, warningNotice } from '../ui/widgets.js';

/** @import { Job, Visit } from '../types.js' */

const POLL_MILLISECONDS = 600;

/** @type {(job: Job, refresh: () => unknown, signal: AbortSignal) => HTMLElement} */
function header(job, refresh, signal) {
  /** @param {'csv' | 'json'} format */
  const download = (format) =>
    button(
      format.toUpperCase(),
      async () => saveFile(await getResult(job.id, format, signal), jobTitle(job), format),
      {
        disabled: !job.result,
        title: job.status === 'done' ? 'Download the result' : 'Download what is known so far',
      },
    );
  const taken = timeTaken(job);
  const subtitle = [
    statusBadge(job),
    html('span', {}, formatTime(job.created_at), taken && `, ran for ${taken}`),
    job.spec.description && html('p', {}, job.spec.description),
  ];
  return pageHeader(jobTitle(job), subtitle, [
    div('segmented', download('csv'), download('json')),
    button('Copy as curl', () => copyText(curlCommand(formatJson(job.spec)), 'curl command')),
    jobActions(job, signal, { cancelled: refresh, deleted: () => go('#/jobs') }),
  ]);
}

/** @param {Job} job */
function notices({ status, error, result, warnings }) {
  const resume = html(
    'p',
    {},
    result && 'The values below are what was known by then. ',
    'A copy of the job reuses the work that is still in the cache.',
  );
  return [
    status === 'failed' && notice('error', 'The job failed', html('p', {}, error?.detail)),
    status === 'cancelled' && notice('info', 'The job was cancelled', resume),
    warningNotice(
      [...new Set([...(status === 'done' ? [] : warnings), ...(result?.warnings ?? [])])].map(
        inFormWords,
      ),
    ),
  ];
}

/** @param {Job} job */
function record({ id, spec, result }) {
  const provenance = facts([
    ['Job id', id],
    result !== null && ['Version', result.version],
    result !== null && ['Method', (result.method ?? 'elements').replace('_', ' ')],
    result !== null && ['Kernel', result.platform.kernel],
    result !== null && ['Nodes computed', formatCount(result.stats.nodes_computed)],
    result !== null && ['Nodes from the cache', formatCount(result.stats.nodes_cached)],
    result !== null && ['Matrix-vector products', formatCount(result.stats.matvecs)],
  ]);
  const sources = result?.materials?.map(
    ({ name, source }) => source && hint(html('strong', {}, `${name}. `), source),
  );
  return [provenance, sources, html('pre', { class: 'code', tabindex: 0 }, formatJson(spec))];
}

/** @param {Visit} visit */
export async function jobView(visit) {
  const { root, id, signal } = visit;
  let job = await getJob(id, signal);
  const [top, progress, alerts, details] = [
    region(''),
    region(''),
    region('stack'),
    region('stack'),
  ];
  const physics = html('p', { class: 'physics' });
  const render = () => {
    physics.textContent = physicsLine(job);
    top.update([job.status, !job.result], () => header(job, follow, signal));
    progress.update([job.status, job.progress], () => isActive(job) && progressBar(job));
    alerts.update([job.status, job.result?.warnings], () => notices(job));
    details.update(job.result?.stats, () => record(job));
    results.show(job);
  };
  const step = async () => {
    await comparison.refresh();
    if (isActive(job)) {
      // For a moment a job is cancelled, and its partial result not yet stored.
      const latest = await getJob(id, signal);
      job = { ...latest, result: latest.result ?? job.result };
    }
    render();
    return [job, ...comparison.jobs].some(isActive);
  };
  const follow = coalesced(() => poll(step, POLL_MILLISECONDS, signal));
  const comparison = new Comparison(visit, follow);
  const results = new Results(job, comparison, signal);
  const source = html(
    'details',
    { class: 'card' },
    html('summary', {}, 'The job as submitted, and how it ran'),
    details.element,
  );
  setTitle(jobTitle(job));
  fill(root, top.element, physics, progress.element, alerts.element, results.element, source);
  render();
  await follow();
}
