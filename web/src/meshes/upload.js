// Mesh files, which are uploaded and then become shapes of the draft.

import { addBody } from '../editor/changes.js';
import { draft, pairJob } from '../editor/draft.js';
import { ApiError, orRefusal, uploadMesh } from '../service/api.js';
import { ask, toast } from '../ui/dialogs.js';
import { html } from '../ui/dom.js';
import { go, revisit } from '../ui/navigation.js';
import { fileButton, labelledSelect, notice } from '../ui/widgets.js';
import { meshName, meshReport, meshSize } from './report.js';

/** @import { MeshReport } from '../types.js' */
/** @import { Options } from '../ui/widgets.js' */

/**
 * @param {MeshReport} report
 * @param {string} [use] "pair" for a new job, "extra" for a new body, or a body's index
 */
export function useMesh(report, use = 'pair') {
  const shape = { type: 'mesh', id: report.id };
  const size = Math.max(...meshSize(report));
  if (use === 'extra') addBody(shape, Number((2 + size).toPrecision(2)));
  else if (use !== 'pair') draft.set(['bodies', Number(use), 'shape'], shape);
  draft.commit(
    use === 'pair' ? { name: `Two of ${meshName(report)}`, ...pairJob(shape, size) } : draft.job,
  );
  go('#/new');
}

/** @returns {Options} */
function uses() {
  const editing = location.hash === '#/new' && draft.readable && draft.dimension === 3;
  /** @type {Options} */
  const inDraft = draft.bodyNames.map((name, index) => [
    String(index),
    `The shape of body ${name}`,
  ]);
  inDraft.push(['extra', 'A further body']);
  return [['pair', 'A new job with two copies'], ...(editing ? inDraft : [])];
}

/**
 * @param {File} file
 * @param {number} [body] the one that it is meant for
 */
export async function receiveMesh(file, body) {
  toast(`Reading ${file.name}…`);
  const report = await orRefusal(uploadMesh(file));
  if (report instanceof ApiError) {
    await ask(
      file.name,
      notice('error', 'This file was not accepted', html('p', {}, report.message)),
      { accept: 'Close' },
    );
    return;
  }
  let use = String(body ?? 'pair');
  const choice = labelledSelect('Use it for', uses(), use, (chosen) => (use = chosen));
  if (
    await ask(file.name, [meshReport(report), choice], {
      accept: 'Use this mesh',
      decline: 'Close',
    })
  )
    useMesh(report, use);
  else revisit();
}

/** @param {number} [body] the one that the mesh is meant for */
export const chooseMeshButton = (body) =>
  fileButton('Upload a mesh…', (file) => receiveMesh(file, body), { 'data-key': `upload ${body}` });
