// A value on an axis, in words.

import { html } from '../ui/dom.js';
import { formatMeasurement, formatNumber } from '../ui/format.js';
import { mathHtml } from '../ui/math.js';

/** @import { Axis } from './types.js' */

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
  return mathHtml(`${axis.symbol} ${number.startsWith('≈') ? '' : '= '}${number}${unit}`);
}
