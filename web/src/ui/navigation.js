// Addresses live after the #, so the service needs no routes for them.

/** Shows the present address afresh. */
export function revisit() {
  dispatchEvent(new HashChangeEvent('hashchange'));
}

/** @param {string} address */
export function go(address) {
  if (location.hash === address) revisit();
  else location.hash = address;
}

/**
 * @param {string} id
 * @param {string[]} [others] jobs to lay over it
 */
export const jobAddress = (id, others = []) =>
  `#/jobs/${id}${others.length ? `?with=${others.join(',')}` : ''}`;

/** @param {string} title */
export function setTitle(title) {
  document.title = `${title} · casimir`;
}
