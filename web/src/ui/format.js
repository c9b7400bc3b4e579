// Numbers, times and sizes as people read them.

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** @param {string} text */
const withMinus = (text) => text.replace('-', '−');

/** @param {number} exponent */
function powerOfTen(exponent) {
  const digits = String(Math.abs(exponent)).replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? '⁻' : ''}${digits}`;
}

/**
 * @param {number | null | undefined} value
 * @param {number} [digits] significant
 */
export function formatNumber(value, digits = 4) {
  if (value == null) return '–';
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split('e')
    .map(Number);
  if (exponent >= -3 && exponent < 6) return withMinus(String(Number(value.toPrecision(digits))));
  return `${withMinus(String(mantissa))}\u202f×\u202f${powerOfTen(exponent)}`;
}

/**
 * A value to the digits that its error supports, with the error in the last two: −0.044301(12).
 * With no error yet it is only roughly known: ≈ −0.0443.
 * @param {number | null | undefined} value
 * @param {number | null | undefined} error
 */
export function formatMeasurement(value, error) {
  if (value != null && error == null) return `≈\u00a0${formatNumber(value, 3)}`;
  if (value == null || !error || error < 1e-12 * Math.abs(value)) return formatNumber(value, 7);
  const largest = Math.floor(Math.log10(Math.max(Math.abs(value), error)));
  const last = Number(error.toExponential(1).split('e')[1]) - 1;
  const exponent = largest >= -3 && last <= 0 ? 0 : largest;
  const digits = (value / 10 ** exponent).toFixed(exponent - last);
  if (Number(digits) === 0) return `0\u202f±\u202f${formatNumber(error, 2)}`;
  const scale = exponent ? `\u202f×\u202f${powerOfTen(exponent)}` : '';
  return `${withMinus(digits)}(${Math.round(error / 10 ** last)})${scale}`;
}

/** @param {number} count */
export const formatCount = (count) => Math.round(count).toLocaleString('en');

/** @param {number} seconds */
export function formatDuration(seconds) {
  if (seconds < 9.95) return `${Math.max(seconds, 0.1).toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  if (seconds < 48 * 3600) return `${(seconds / 3600).toFixed(1)} h`;
  return `${Math.round(seconds / 86400)} days`;
}

/** @param {number} bytes */
export function formatBytes(bytes) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${formatNumber(bytes / 1000 ** power, 2)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** @param {string} time in RFC 3339 */
export function formatTime(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const plural = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** @param {string} text */
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);
