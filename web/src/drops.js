// Files that are dropped on the page: a job is opened, optical data are read, and a mesh uploaded.

import { draft } from './editor/draft.js';
import { receiveTable } from './materials/tables.js';
import { receiveMesh } from './meshes/upload.js';
import { go } from './ui/navigation.js';

const TABLE_NAMES = /\.(ya?ml|csv|tsv|txt|dat|nk)$/i;
const NASTRAN_CARDS = /^(BEGIN BULK|GRID\b)/m;

/** @param {File} file */
async function receive(file) {
  if (/\.json$/i.test(file.name)) {
    draft.setText(await file.text());
    return go('#/new');
  }
  // Nastran's meshes share .dat with tables.
  const isTable =
    TABLE_NAMES.test(file.name) && !NASTRAN_CARDS.test(await file.slice(0, 65536).text());
  return isTable ? receiveTable(file) : receiveMesh(file);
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
    for (const file of [...(event.dataTransfer?.files ?? [])]) await receive(file);
  });
}
