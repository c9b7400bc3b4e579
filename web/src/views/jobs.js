// The list of jobs, newest first, a page at a time.

import {
  isActive,
  jobActions,
  jobTitle,
  progressBar,
  statusBadge,
  timeTaken,
} from '../job/status.js';
import { listedPhysics } from '../job/physics_line.js';
import { listJobs } from '../service/api.js';
import { div, fill, html, region } from '../ui/dom.js';
import { capitalized, formatTime } from '../ui/format.js';
import { go, jobAddress, setTitle } from '../ui/navigation.js';
import { sightQueue } from '../ui/sight.js';
import { coalesced, poll } from '../ui/timing.js';
import { button, emptyState, linkButton, pageHeader, select } from '../ui/widgets.js';

/** @import { JobSummary, Visit } from '../types.js' */
/** @import { Options } from '../ui/widgets.js' */

const PAGE_SIZE = '20';
const POLL_MILLISECONDS = 1500;
const STATUSES = ['queued', 'running', 'done', 'failed', 'cancelled'];

/**
 * The address keeps the cursors of all the pages so far, since a cursor only leads onward.
 * @type {(status: string, cursors: string[]) => string}
 */
function listAddress(status, cursors) {
  const query = new URLSearchParams([
    ...(status ? [['status', status]] : []),
    ...cursors.map((cursor) => ['after', cursor]),
  ]).toString();
  return `#/jobs${query && `?${query}`}`;
}

/** @param {JobSummary} job */
function outcome(job) {
  if (isActive(job)) return progressBar(job);
  return job.status === 'failed'
    ? job.error?.detail
    : timeTaken(job) && `Ran for ${timeTaken(job)}`;
}

/**
 * Its progress is redrawn apart from its buttons, which then stay put under the pointer.
 * @param {JobSummary} job
 * @param {(checked: boolean) => void} pick
 * @param {boolean} picked
 * @param {import('../ui/dom.js').Child} actions
 * @param {HTMLElement} physics
 */
function jobRow(job, pick, picked, actions, physics) {
  const box = html('input', {
    type: 'checkbox',
    checked: picked,
    onchange: (event) => pick(event.target.checked),
    'aria-label': `Compare ${jobTitle(job)}`,
    'data-key': `pick ${job.id}`,
  });
  const link = html('a', { href: jobAddress(job.id), 'data-key': job.id }, jobTitle(job));
  const name = div(
    'name',
    link,
    physics,
    html('time', { datetime: job.created_at }, formatTime(job.created_at)),
  );
  return html('li', {}, box, name, statusBadge(job), div('outcome'), div('tools', actions));
}

/** @type {(status: string, later: boolean) => HTMLElement} */
function noJobs(status, later) {
  if (status || later)
    return emptyState(
      'No jobs here',
      later ? 'There are no older ones.' : `None is ${status} at present.`,
      linkButton('Show all jobs', '#/jobs'),
    );
  return emptyState(
    'No jobs yet',
    'Jobs stay here with their results until you delete them.',
    linkButton('Start from an example', '#/', 'primary'),
  );
}

/** @param {Visit} visit */
export async function jobsView({ root, query, signal }) {
  const status = query.get('status') ?? '';
  const cursors = query.getAll('after');
  const filter = {
    limit: PAGE_SIZE,
    ...(status && { status }),
    ...(cursors.length && { cursor: cursors[cursors.length - 1] }),
  };
  /** @type {Set<string>} */
  const picked = new Set();
  const onSight = sightQueue(signal);
  const [list, pager] = [region('card flush'), region('tools pager')];
  const compare = button('Compare', () => go(jobAddress([...picked][0], [...picked].slice(1))), {
    disabled: true,
    title: 'Tick two or more jobs to compare them',
  });

  /** @type {(id: string, checked: boolean) => void} */
  const pick = (id, checked) => {
    picked[checked ? 'add' : 'delete'](id);
    compare.disabled = picked.size < 2;
  };
  /** @param {JobSummary} job */
  const row = (job) => {
    const actions = jobActions(
      job,
      signal,
      { cancelled: refresh, deleted: () => (pick(job.id, false), refresh()) },
      'quiet',
    );
    return jobRow(
      job,
      (checked) => pick(job.id, checked),
      picked.has(job.id),
      actions,
      listedPhysics(job, onSight, signal),
    );
  };
  const refresh = coalesced(async () => {
    const { jobs, next } = await listJobs(filter, signal);
    list.update(
      jobs.map((job) => [job.id, job.status]),
      () =>
        jobs.length
          ? html('ul', { class: 'jobs' }, jobs.map(row))
          : noJobs(status, cursors.length > 0),
    );
    list.element
      .querySelectorAll('.outcome')
      .forEach((cell, index) => fill(cell, outcome(jobs[index])));
    pager.update(next, () => [
      cursors.length > 0 && linkButton('Newer', listAddress(status, cursors.slice(0, -1))),
      next && linkButton('Older', listAddress(status, [...cursors, next])),
    ]);
  });

  /** @type {Options} */
  const options = STATUSES.map((name) => [name, capitalized(name)]);
  const chooser = select(
    [['', 'All jobs'], ...options],
    status,
    (chosen) => go(listAddress(chosen, [])),
    { 'aria-label': 'Status', 'data-key': 'status' },
  );
  setTitle('Jobs');
  await refresh();
  fill(
    root,
    pageHeader('Jobs', null, [chooser, compare, linkButton('New job', '#/new', 'primary')]),
    list.element,
    pager.element,
  );
  await poll(() => refresh().then(() => true), POLL_MILLISECONDS, signal);
}
