// What the pointer finds on a plot.

import { div, fill } from '../ui/dom.js';

/** @import { Target } from './types.js' */

const REACH_PIXELS = 90;

/**
 * @param {Target[]} targets
 * @param {MouseEvent} event
 * @param {Element} image
 */
export function nearestTarget(targets, event, image) {
  const origin = image.getBoundingClientRect();
  let nearest = null;
  let least = REACH_PIXELS;
  for (const target of targets) {
    const distance = Math.hypot(
      origin.left + target.left - event.clientX,
      origin.top + target.top - event.clientY,
    );
    if (distance < least) [nearest, least] = [target, distance];
  }
  return nearest;
}

/**
 * @param {HTMLElement} tooltip
 * @param {Target | null} target
 * @param {number} width of the plot
 */
export function showTooltip(tooltip, target, width) {
  tooltip.hidden = !target;
  if (!target) return;
  fill(
    tooltip,
    target.describe().map((line) => line && div('', line)),
  );
  const left = Math.min(target.left - tooltip.offsetWidth / 2, width - tooltip.offsetWidth);
  tooltip.style.left = `${Math.max(0, left)}px`;
  tooltip.style.top = `${target.top - tooltip.offsetHeight - 14}px`;
}
