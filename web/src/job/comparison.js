// The other jobs that are laid over a job's plot. They are part of the page's address.

import { ApiError, getJob, listJobs, orRefusal } from '../service/api.js';
import { ask } from '../ui/dialogs.js';
import { div, html, region } from '../ui/dom.js';
import { formatTime } from '../ui/format.js';
import { jobAddress } from '../ui/navigation.js';
import { sightQueue } from '../ui/sight.js';
import { button, checkbox, hint } from '../ui/widgets.js';
import { listedPhysics } from './physics_line.js';
import { isActive, jobTitle } from './status.js';

/** @import { Job, Visit } from '../types.js' */

const CANDIDATES = '100';

export class Comparison {
  /** @type {Map<string, Job | null>} null until loaded */
  #jobs;
  #region = region('tools');
  #visit;
  #changed;
  element = this.#region.element;

  /**
   * @param {Visit} visit
   * @param {() => unknown} changed
   */
  constructor(visit, changed) {
    this.#visit = visit;
    this.#changed = changed;
    this.#jobs = new Map(
      visit.query
        .get('with')
        ?.split(',')
        .map((id) => [id, null]),
    );
  }

  get jobs() {
    return [...this.#jobs.values()].filter((job) => job !== null);
  }

  /** Fetches those that are new or still running, and forgets any that were deleted. */
  async refresh() {
    const stale = [...this.#jobs].filter(([, job]) => !job || isActive(job));
    await Promise.all(stale.map(([id]) => this.#load(id)));
    this.#region.update(
      this.jobs.map(({ id }) => id),
      () => [
        this.jobs.map((job) => this.#chip(job)),
        button('Compare with other jobs…', () => this.#pick(), { class: 'quiet' }),
      ],
    );
  }

  /** @param {string} id */
  async #load(id) {
    const job = await orRefusal(getJob(id, this.#visit.signal));
    if (job instanceof ApiError) this.#jobs.delete(id);
    else if (this.#jobs.has(id)) this.#jobs.set(id, job);
  }

  /** @param {string[]} ids */
  #set(ids) {
    this.#jobs = new Map(ids.map((id) => [id, this.#jobs.get(id) ?? null]));
    history.replaceState(null, '', jobAddress(this.#visit.id, ids));
    return this.#changed();
  }

  /** @param {Job} job */
  #chip(job) {
    const remove = () => this.#set([...this.#jobs.keys()].filter((id) => id !== job.id));
    const link = html('a', { href: jobAddress(job.id) }, jobTitle(job));
    return html(
      'span',
      { class: 'chip' },
      link,
      button('×', remove, { 'aria-label': `Remove ${jobTitle(job)} from the plot` }),
    );
  }

  async #pick() {
    const { jobs } = await listJobs({ limit: CANDIDATES }, this.#visit.signal);
    const picked = new Set(this.#jobs.keys());
    const onSight = sightQueue(this.#visit.signal);
    const rows = jobs
      .filter(({ id }) => id !== this.#visit.id)
      .map((job) => {
        const box = checkbox(jobTitle(job), picked.has(job.id), (checked) =>
          checked ? picked.add(job.id) : picked.delete(job.id),
        );
        const physics = listedPhysics(job, onSight, this.#visit.signal);
        return [div('row spread', box, hint(formatTime(job.created_at))), physics];
      });
    const content = rows.length
      ? div('stack picker', rows)
      : hint('There is no other job yet. Edit a copy of this one, and run it.');
    if (await ask('Compare with other jobs', content, { accept: 'Show', decline: 'Close' }))
      await this.#set([...picked]);
  }
}
