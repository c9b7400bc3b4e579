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
  const field = card(
    'A scalar field, not light between metals',
    null,
    paragraph(
      'casimir computes the vacuum energy of a real scalar field that vanishes on every body ' +
        '(Dirichlet conditions). Laboratories measure the electromagnetic effect. At gaps much ' +
        'smaller than the bodies, perfect conductors have twice the scalar energy; at larger ' +
        'gaps even the power law differs, so no factor turns one into the other. Real metals ' +
        'add finite conductivity and roughness.',
    ),
    table(
      'Scalar and electromagnetic fields',
      ['', 'Scalar, Dirichlet (here)', 'Electromagnetic, perfect metal'],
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
      '*V* is the single-layer boundary operator of all the surfaces, and *Ṽ* the same ' +
        'without the coupling between bodies, as in Sun, Betcke and Strohmaier, *Numerical ' +
        'aspects of Casimir energy computation in acoustic scattering*. Meshes and wavenumbers ' +
        'are refined until the estimated error meets the tolerance.',
    ),
    paragraph(
      'Lengths are in any one unit *L*, and energies in *ħc*/*L*. A negative energy attracts. ' +
        'Name the length unit to get joules and newtons, and to give the temperature in ' +
        'kelvins.',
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
  fill(root, div('stack prose', pageHeader('What is computed', null), field, method, links));
}
