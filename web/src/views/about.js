// What is computed, and what is not.

import { div, fill, html } from '../ui/dom.js';
import { mathHtml } from '../ui/math.js';
import { setTitle } from '../ui/navigation.js';
import { card, pageHeader, table, tableRow } from '../ui/widgets.js';

const DIFFERENCES = [
  [
    'Field',
    'One component, zero on every surface',
    'Two polarizations, with no tangential electric field',
  ],
  ['Parallel plates, energy per area', '−π^{2}*ħc*/1440*d*^{3}', '−π^{2}*ħc*/720*d*^{3}'],
  ['Two spheres, far apart', 'Falls as 1/*d*^{3}', 'Falls as 1/*d*^{7}'],
  ['Sphere far from a plane', 'Falls as 1/*d*^{2}', 'Falls as 1/*d*^{4}'],
];

/** @param {string} markup */
const paragraph = (markup) => html('p', {}, mathHtml(markup));

/** @param {import('../types.js').Visit} visit */
export async function aboutView({ root }) {
  const electromagnetic = card(
    'The electromagnetic field',
    null,
    paragraph(
      'This is the effect that laboratories measure. Each body is a perfect conductor, or has a ' +
        'permittivity *ε*(i*ξ*) from a preset, a model or your own optical data. A plane may ' +
        'have layers, and a fluid may fill the space between. The bodies are smooth, isolated ' +
        'and uncharged, and all at one temperature.',
    ),
    paragraph(
      'The error bars cover the numerics. The choice of optical data often matters more: to see ' +
        'by how much, run a job with two sets and compare them.',
    ),
  );
  const field = card(
    'The scalar field',
    null,
    paragraph(
      'A real scalar field vanishes on a body (Dirichlet), or its normal derivative does ' +
        '(Neumann). At gaps much smaller than the bodies, perfect conductors have twice the ' +
        'Dirichlet energy. At larger gaps even the power law differs, so no factor turns one ' +
        'into the other.',
    ),
    table(
      'Scalar and electromagnetic fields',
      ['', 'Scalar, Dirichlet', 'Electromagnetic, perfect metal'],
      DIFFERENCES.map((row) => tableRow(row.map(mathHtml))),
    ),
  );
  const method = card(
    'The method',
    null,
    div(
      'headline',
      mathHtml('*E* = (*ħc*/2π) ∫_{0}^{∞} Ξ(i*k*) d*k*,\u2003Ξ = log\u00a0det(*V*\u2009*Ṽ*^{−1})'),
    ),
    paragraph(
      '*V* is the boundary operator of all the surfaces, and *Ṽ* the same ' +
        'without the coupling between bodies, as in Sun, Betcke and Strohmaier, *Numerical ' +
        'aspects of Casimir energy computation in acoustic scattering*. Above zero temperature ' +
        'the integral is a sum over Matsubara frequencies. Spheres and planes need no mesh. ' +
        'Everything is refined until the estimated error meets the tolerance.',
    ),
    paragraph(
      'With a unit of length, results are in SI units. Without one, lengths are in any unit *L* ' +
        'and energies in *ħc*/*L*. A force is attractive where the energy rises with the gap.',
    ),
  );
  const links = html(
    'p',
    {},
    'All that this page does can be scripted: see the ',
    html('a', { href: 'openapi.json' }, 'API description'),
    '. It is drawn with D3 and OGL, under ',
    html('a', { href: 'licenses.txt' }, 'their licences'),
    '.',
  );
  setTitle('About');
  fill(
    root,
    div('stack prose', pageHeader('What is computed', null), electromagnetic, field, method, links),
  );
}
