// Whether the service answers. A banner shows while it does not.

import { sleep } from '../ui/timing.js';

const PROBE_MILLISECONDS = { online: 10_000, offline: 1000, patience: 8000 };

export async function isReachable() {
  const options = {
    cache: /** @type {const} */ ('no-store'),
    signal: AbortSignal.timeout(PROBE_MILLISECONDS.patience),
  };
  const reachable = await fetch('healthz', options).then(
    ({ ok }) => ok,
    () => false,
  );
  document.getElementById('offline')?.toggleAttribute('hidden', reachable);
  return reachable;
}

/** @param {AbortSignal} [signal] */
export async function untilReachable(signal) {
  do await sleep(PROBE_MILLISECONDS.offline, signal);
  while (!(await isReachable()));
}

/** Notices an outage on pages that ask for nothing, and a service that hangs. */
export async function watchConnection() {
  for (;;) {
    await sleep(PROBE_MILLISECONDS.online);
    if (!document.hidden && !(await isReachable())) await untilReachable();
  }
}
