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
import { getJob, getResult } from '../service/api.js';
import { curlCommand } from '../service/curl.js';
import { div, fill, html, region } from '../ui/dom.js';
import { formatCount, formatTime } from '../ui/format.js';
import { go, setTitle } from '../ui/navigation.js';
import { copyText, saveFile } from '../ui/save.js';
import { coalesced, poll } from '../ui/timing.js';
import { button, facts, notice, pageHeader, warningNotice } from '../ui/widgets.js';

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
        disabled: job.status !== 'done',
        title:
          job.status === 'done'
            ? 'Download the result'
            : 'Only a finished job has a result to download',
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
function notices({ status, error, result }) {
  const resume = html(
    'p',
    {},
    'Any values below are provisional. A copy of the job reuses the work that is still in ' +
      'the cache.',
  );
  return [
    status === 'failed' && notice('error', 'The job failed', html('p', {}, error?.detail)),
    status === 'cancelled' && notice('info', 'The job was cancelled', resume),
    warningNotice(result?.warnings),
  ];
}

/** @param {Job} job */
function record({ id, spec, result }) {
  const provenance = facts([
    ['Job id', id],
    result !== null && ['Version', result.version],
    result !== null && ['Kernel', result.platform.kernel],
    result !== null && ['Nodes computed', formatCount(result.stats.nodes_computed)],
    result !== null && ['Nodes from the cache', formatCount(result.stats.nodes_cached)],
    result !== null && ['Matrix-vector products', formatCount(result.stats.matvecs)],
  ]);
  return [provenance, html('pre', { class: 'code', tabindex: 0 }, formatJson(spec))];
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
  const render = () => {
    top.update(job.status, () => header(job, follow, signal));
    progress.update([job.status, job.progress], () => isActive(job) && progressBar(job));
    alerts.update([job.status, job.result?.warnings], () => notices(job));
    details.update(job.result?.stats, () => record(job));
    results.show(job);
  };
  const step = async () => {
    await comparison.refresh();
    if (isActive(job)) job = await getJob(id, signal);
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
  fill(root, top.element, progress.element, alerts.element, results.element, source);
  render();
  await follow();
}
