// Work that repeats or waits. All of it ends with its view's AbortSignal.

/**
 * @param {number} milliseconds
 * @param {AbortSignal} [signal] rejects the promise
 * @returns {Promise<void>}
 */
export function sleep(milliseconds, signal) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = () => reject(signal?.reason);
    signal?.addEventListener('abort', abort, { once: true });
    setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, milliseconds);
  });
}

/**
 * Runs `work` when asked, one run at a time. Requests that come during a run are answered by one
 * more run, so a dragged slider keeps a single request in flight and ends on its last position.
 * @param {() => Promise<void>} work
 */
export function coalesced(work) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = false;
    }
  };
}

/**
 * Calls `step` until it returns false; seldom while the tab is hidden.
 * @param {() => Promise<boolean>} step
 * @param {number} milliseconds between calls
 * @param {AbortSignal} signal
 */
export async function poll(step, milliseconds, signal) {
  while (await step()) await sleep(document.hidden ? 5 * milliseconds : milliseconds, signal);
}
