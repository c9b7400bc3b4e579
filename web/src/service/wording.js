// The service names a job's fields as JSON has them. The form has other words for those.

/** @type {[RegExp, string][]} */
const WORDS = [
  [/limits\.memory_bytes/g, 'the memory limit'],
  [/limits\.seconds/g, 'the time limit'],
  [/solver\.(dimension|threshold)/g, 'the solver’s $1'],
  [/"?length_unit"?/g, 'the unit of length'],
  [/"?temperature_kelvin"?/g, 'a temperature in kelvins'],
  [/"?matsubara_terms"?/g, 'Matsubara terms'],
  [/"?force_gradient"?/g, 'the force gradient'],
  [/"?trace_exponent"?/g, 'the trace exponent'],
  [/"?real_wavenumbers"?/g, 'real wavenumbers'],
  [/"?perfect_conductor"?/g, 'a perfect conductor'],
  [/(discretization|method|quadrature) "auto"/g, 'automatic $1'],
  [/"surface": "smooth"/g, 'a smooth surface'],
];

/** @param {string} message */
export function inFormWords(message) {
  return WORDS.reduce((text, [field, words]) => text.replace(field, words), message).replace(
    /^(the|a|real) /,
    (start) => start[0].toUpperCase() + start.slice(1),
  );
}
