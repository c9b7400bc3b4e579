// What the pointer finds on a plot.

import { div, fill, html } from '../ui/dom.js';
import { formatMeasurement, formatNumber } from '../ui/format.js';
import { mathHtml } from '../ui/math.js';

/** @import { Axis, Target } from './types.js' */

const REACH_PIXELS = 90;

/**
 * "E = −0.044301(12) ħc/L".
 * @param {Axis} axis
 * @param {number | null} value
 * @param {number | null} [error] undefined for a value that is set, not computed
 */
export function reading(axis, value, error) {
  if (axis.categories) return html('span', {}, axis.categories[value ?? 0]);
  const number = error === undefined ? formatNumber(value) : formatMeasurement(value, error);
  // 0.5 L, but 0.8/L and 30°.
  const unit = axis.unit.replace(/^(?!1\/|°|$)/, '\u00a0').replace(/^1\//, '/');
  return mathHtml(`${axis.symbol} = ${number}${unit}`);
}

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
