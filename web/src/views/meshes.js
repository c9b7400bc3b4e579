// The uploaded meshes, each with its report.

import { meshName, meshReport, meshSize } from '../meshes/report.js';
import { chooseMeshButton, useMesh } from '../meshes/upload.js';
import { thumbnail } from '../scene/thumbnails.js';
import { deleteMesh, listMeshes } from '../service/api.js';
import { ask } from '../ui/dialogs.js';
import { div, fill, html } from '../ui/dom.js';
import { revisit, setTitle } from '../ui/navigation.js';
import { sightQueue } from '../ui/sight.js';
import { button, card, emptyState, hint, pageHeader } from '../ui/widgets.js';

/** @import { MeshReport, Visit } from '../types.js' */

const MOST_DRAWN_TRIANGLES = 300_000;

/**
 * Only a whole job can be drawn, so the mesh is put over a plane that is then left out.
 * @param {MeshReport} report
 */
function portrait(report) {
  const below = report.bounds[0][2] - Math.max(...meshSize(report));
  const bodies = [
    { shape: { type: 'mesh', id: report.id } },
    { shape: { type: 'plane' }, position: [0, 0, below] },
  ];
  return { key: report.id, job: { bodies }, bodies: 1 };
}

/** @type {(report: MeshReport, picture: HTMLElement | false, signal: AbortSignal) => HTMLElement} */
function meshCard(report, picture, signal) {
  const remove = async () => {
    const warning = html('p', {}, `New jobs will not be able to use ${meshName(report)}.`);
    if (!(await ask('Delete this mesh?', warning, { accept: 'Delete', decline: 'Keep it' })))
      return;
    await deleteMesh(report.id, signal);
    revisit();
  };
  const tools = [
    button('Use in a new job', () => useMesh(report)),
    button('Delete', remove, { class: 'danger' }),
  ];
  return card(
    meshName(report),
    tools,
    div(
      'mesh',
      picture,
      div('stack', meshReport(report), hint('Id ', html('code', {}, report.id))),
    ),
  );
}

/** @param {Visit} visit */
export async function meshesView({ root, signal }) {
  const meshes = await listMeshes(signal);
  const onSight = sightQueue(signal);
  /** @param {MeshReport} report */
  const picture = (report) =>
    report.triangles <= MOST_DRAWN_TRIANGLES && thumbnail(portrait(report), onSight, signal);
  const none = emptyState(
    'No meshes yet',
    'Drop a file anywhere on the page to upload it and see its report.',
  );
  setTitle('Meshes');
  fill(
    root,
    pageHeader(
      'Meshes',
      'Gmsh, COMSOL, Nastran, STL, OBJ, PLY, OFF and legacy VTK files are read.',
      chooseMeshButton(),
    ),
    meshes.length
      ? meshes.map((report) => meshCard(report, picture(report), signal))
      : div('card', none),
  );
}
