// Files that are dropped on the page or picked: a mesh is uploaded, and a job is opened.

import { addBody } from '../editor/changes.js';
import { draft, pairJob } from '../editor/draft.js';
import { ApiError, orRefusal, uploadMesh } from '../service/api.js';
import { ask, toast } from '../ui/dialogs.js';
import { html } from '../ui/dom.js';
import { go, revisit } from '../ui/navigation.js';
import { remember } from '../ui/storage.js';
import { button, notice, select } from '../ui/widgets.js';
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
async function receiveMesh(file, body) {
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
  remember('localStorage', `mesh.${report.id}`, file.name);
  let use = String(body ?? 'pair');
  const choice = html(
    'label',
    { class: 'field' },
    html('span', {}, 'Use it for'),
    select(uses(), use, (chosen) => (use = chosen), {}),
  );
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
export function chooseMeshButton(body) {
  const onchange = () => picker.files?.length && receiveMesh(picker.files[0], body);
  const picker = html('input', { type: 'file', onchange });
  return button(
    'Upload a mesh…',
    () => {
      picker.value = '';
      picker.click();
    },
    { 'data-key': `upload ${body}` },
  );
}

export function acceptDroppedFiles() {
  /** @type {(event: DragEvent, over: boolean) => boolean} */
  const track = (event, over) => {
    const files = event.dataTransfer?.types.includes('Files') ?? false;
    if (files) event.preventDefault();
    document.body.classList.toggle('dropping', files && over);
    return files;
  };
  addEventListener('dragover', (event) => track(event, true));
  addEventListener('dragleave', (event) => track(event, event.relatedTarget !== null));
  addEventListener('drop', async (event) => {
    if (!track(event, false)) return;
    for (const file of [...(event.dataTransfer?.files ?? [])]) {
      if (!file.name.toLowerCase().endsWith('.json')) {
        await receiveMesh(file);
        continue;
      }
      draft.setText(await file.text());
      go('#/new');
    }
  });
}
