// Work that waits until its element comes into sight. It is done one piece at a time, so that it
// never crowds the service.

import { coalesced } from './timing.js';

/** @typedef {(element: Element, work: () => Promise<unknown>) => void} OnSight */

/** @type {(signal: AbortSignal) => OnSight} */
export function sightQueue(signal) {
  /** @type {WeakMap<Element, () => Promise<unknown>>} */
  const works = new WeakMap();
  /** @type {Element[]} */
  const waiting = [];
  const doWaiting = coalesced(async () => {
    for (let element = waiting.shift(); element; element = waiting.shift())
      await works.get(element)?.();
  });
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
        observer.unobserve(target);
        waiting.push(target);
      }
      doWaiting();
    },
    { rootMargin: '300px' },
  );
  signal.addEventListener('abort', () => observer.disconnect());
  return (element, work) => {
    works.set(element, work);
    observer.observe(element);
  };
}
