// The service names a job's fields as JSON has them. The form has other words for those.

/** @type {[RegExp, string][]} */
const WORDS = [
  [/limits\.memory_bytes/g, 'the memory limit'],
  [/limits\.seconds/g, 'the time limit'],
  [/solver\.(dimension|threshold)/g, 'the solver’s $1'],
  [/"length_unit", such as "um" or "nm"/g, 'unit of length. Choose one at the top'],
  [/"?length_unit"?/g, 'unit of length'],
  [/"?temperature_kelvin"?/g, 'a temperature in kelvins'],
  [/"?matsubara_terms"?/g, 'Matsubara terms'],
  [/"?force_gradient"?/g, 'the force gradient'],
  [/"?trace_exponent"?/g, 'the trace exponent'],
  [/"?real_wavenumbers"?/g, 'real wavenumbers'],
  [/"?perfect_conductor"?/g, 'a perfect conductor'],
  [/(discretization|method|quadrature) "auto"/g, 'automatic $1'],
  [/"surface": "smooth"/g, 'a smooth surface'],
  [/Add "drude" beside "table"/g, 'Give its plasma frequency and damping under Materials'],
  [/"plasma": (\S+) and "damping":/g, '$1 and'],
  [/add "drude"/g, 'give a plasma frequency and a damping'],
  [/"lorentz"/g, 'Lorentz'],
  [/"debye"/g, 'Debye'],
  [/"(temperature|torque|proximity|eigenvalues)"/g, '$1'],
  [/\beps\b/g, 'ε'],
];

/** @param {string} message */
export function inFormWords(message) {
  return WORDS.reduce((text, [field, words]) => text.replace(field, words), message).replace(
    /^(the|a|real) /,
    (start) => start[0].toUpperCase() + start.slice(1),
  );
}
