// The uploaded meshes, each with its report.

import { meshName, meshReport } from '../meshes/report.js';
import { chooseMeshButton, useMesh } from '../meshes/upload.js';
import { deleteMesh, listMeshes } from '../service/api.js';
import { ask } from '../ui/dialogs.js';
import { div, fill, html } from '../ui/dom.js';
import { revisit, setTitle } from '../ui/navigation.js';
import { button, card, emptyState, hint, pageHeader } from '../ui/widgets.js';

/** @import { MeshReport, Visit } from '../types.js' */

/** @type {(report: MeshReport, signal: AbortSignal) => HTMLElement} */
function meshCard(report, signal) {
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
    meshReport(report),
    hint('Id ', html('code', {}, report.id)),
  );
}

/** @param {Visit} visit */
export async function meshesView({ root, signal }) {
  const meshes = await listMeshes(signal);
  const none = emptyState(
    'No meshes yet',
    'Drop a file anywhere on the page to upload it and see its report.',
  );
  setTitle('Meshes');
  fill(
    root,
    pageHeader(
      'Meshes',
      'Gmsh MSH, STL, OBJ, PLY, OFF and legacy VTK files are read.',
      chooseMeshButton(),
    ),
    meshes.length ? meshes.map((report) => meshCard(report, signal)) : div('card', none),
  );
}
