// A job's state, and what can be done to it, for the list and for its own page.

import { cancelJob, deleteJob } from '../service/api.js';
import { ask } from '../ui/dialogs.js';
import { div, html } from '../ui/dom.js';
import { capitalized, formatDuration } from '../ui/format.js';
import { button, linkButton } from '../ui/widgets.js';

/** @import { JobSummary } from '../types.js' */

/** @type {(job: JobSummary) => boolean} */
export const isActive = ({ status }) => status === 'queued' || status === 'running';

/** @type {(job: JobSummary) => string} */
export const jobTitle = ({ name, id }) => name || `Job ${id.slice(0, 8)}`;

/** @type {(job: JobSummary) => HTMLElement} */
export const statusBadge = ({ status }) =>
  html('span', { class: `badge ${status}` }, capitalized(status));

/** @type {(job: JobSummary) => string} */
export function timeTaken({ started_at, finished_at }) {
  return started_at && finished_at
    ? formatDuration((Date.parse(finished_at) - Date.parse(started_at)) / 1000)
    : '';
}

/** @param {JobSummary} job */
export function progressBar({ status, progress }) {
  const { done, total, eta_seconds, waiting_workers, waiting_for_disk } = progress;
  const left = eta_seconds === null ? '' : `, about ${formatDuration(eta_seconds)} left`;
  const waiting = waiting_workers ? 'Waiting in the cluster’s queue' : 'Waiting for a worker';
  const share = total ? done / total : 0;
  const text =
    status === 'queued' || (waiting_workers && !done)
      ? waiting
      : `${Math.floor(100 * share)}%${left}`;
  return div(
    'progress',
    html('progress', { value: share, 'aria-label': 'Progress' }),
    html('span', {}, waiting_for_disk ? 'Paused: the service’s disk is full or failing' : text),
  );
}

/**
 * @param {JobSummary} job
 * @param {AbortSignal} signal
 * @param {{cancelled: () => unknown, deleted: () => unknown}} after
 * @param {string} [kind] of button
 */
export function jobActions(job, signal, { cancelled, deleted }, kind = '') {
  const cancel = async () => {
    await cancelJob(job.id, signal);
    await cancelled();
  };
  const remove = async () => {
    const warning = html('p', {}, `“${jobTitle(job)}” and its result will be gone for good.`);
    if (!(await ask('Delete this job?', warning, { accept: 'Delete', decline: 'Keep it' }))) return;
    await deleteJob(job.id, signal);
    await deleted();
  };
  return [
    linkButton('Edit a copy', `#/new?copy=${job.id}`, kind),
    isActive(job)
      ? button('Cancel', cancel, { class: `${kind} danger`, 'data-key': `cancel ${job.id}` })
      : button('Delete', remove, { class: `${kind} danger`, 'data-key': `delete ${job.id}` }),
  ];
}
