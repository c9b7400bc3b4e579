// What the service found in a mesh file.

import { minus } from '../scene/vectors.js';
import { inFormWords } from '../service/wording.js';
import { html } from '../ui/dom.js';
import { formatCount, formatNumber } from '../ui/format.js';
import { recall } from '../ui/storage.js';
import { facts, hint, notice, warningNotice } from '../ui/widgets.js';

/** @import { MeshReport } from '../types.js' */

/**
 * Version 1.0 kept a file's name only in the browser that sent it.
 * @type {(report: MeshReport) => string}
 */
export const meshName = ({ id, name, format }) =>
  name ?? recall('localStorage', `mesh.${id}`) ?? `${format} ${id.slice(0, 8)}`;

/** @type {(report: MeshReport) => number[]} */
export const meshSize = ({ bounds }) => minus(bounds[1], bounds[0]);

/** @param {MeshReport} report */
export function meshReport(report) {
  const { format, triangles, vertices, area, components, closed, groups, repairs, warnings } =
    report;
  const figures = facts([
    ['Format', format],
    [report.second_order ? 'Curved triangles' : 'Triangles', formatCount(triangles)],
    ['Vertices', formatCount(vertices)],
    ['Surface', closed ? 'closed' : 'open'],
    ['Components', formatCount(components)],
    ['Area', formatNumber(area)],
    [
      'Extent',
      meshSize(report)
        .map((length) => formatNumber(length, 3))
        .join(', '),
    ],
    groups.length > 0 && ['Groups', groups.join(', ')],
  ]);
  const repairList = html(
    'ul',
    {},
    repairs.map((repair) => html('li', {}, repair)),
  );
  return [
    figures,
    repairs.length ? notice('info', 'Repairs', repairList) : hint('It needed no repairs.'),
    warningNotice(warnings.map(inFormWords)),
  ];
}
