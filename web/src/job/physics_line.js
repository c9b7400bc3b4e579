// The physics line of a job that is known only from a list, which has no specs and results.

import { physicsLine } from '../physics/description.js';
import { ApiError, getJob, orRefusal } from '../service/api.js';
import { html } from '../ui/dom.js';
import { isActive } from './status.js';

/** @type {Map<string, {status: string, line: string}>} by job id, kept between visits */
const lines = new Map();

/**
 * The job is fetched once in each of its states.
 * @param {import('../types.js').JobSummary} job
 * @param {import('../ui/sight.js').OnSight} onSight
 * @param {AbortSignal} signal
 */
export function listedPhysics({ id, status }, onSight, signal) {
  const known = lines.get(id);
  const element = html('p', { class: 'physics' }, known?.line);
  if (known?.status === status) return element;
  onSight(element, async () => {
    const job = await orRefusal(getJob(id, signal));
    if (job instanceof ApiError) return;
    // A running job's signs may still change.
    const line = physicsLine(isActive(job) ? { ...job, result: null } : job);
    lines.set(id, { status, line });
    element.textContent = line;
  });
  return element;
}
