// A new job: the form or its JSON on one side, the preview and the cost on the other.

import { blankJob, draft } from '../editor/draft.js';
import { edits } from '../editor/fields.js';
import { JobForm } from '../editor/form.js';
import { Preview } from '../editor/preview.js';
import {
  ApiError,
  getJob,
  listExamples,
  listMeshes,
  listPresets,
  orRefusal,
  submitJob,
} from '../service/api.js';
import { curlCommand } from '../service/curl.js';
import { div, fill, region } from '../ui/dom.js';
import { go, jobAddress, setTitle } from '../ui/navigation.js';
import { copyText, saveFile } from '../ui/save.js';
import { button, card, linkButton, pageHeader, segmented } from '../ui/widgets.js';

/** @import { Spec, Visit } from '../types.js' */

/**
 * @param {Visit} visit
 * @returns {Promise<Spec | undefined>} what the address asks to start from
 */
async function startingJob({ query, signal }) {
  const [copy, example] = [query.get('copy'), query.get('example')];
  if (copy) return (await getJob(copy, signal)).spec;
  if (!example) return query.has('blank') ? blankJob() : undefined;
  const found = (await listExamples(signal)).find(({ id }) => id === example);
  if (!found)
    throw new ApiError({
      status: 404,
      title: '',
      detail: `There is no example called “${example}”.`,
    });
  return found.job;
}

/** @type {(form: JobForm, preview: Preview, signal: AbortSignal) => HTMLElement} */
function runButtons(form, preview, signal) {
  const submit = async () => {
    run.disabled = true;
    const job = await orRefusal(submitJob(draft.text, signal));
    run.disabled = false;
    if (!(job instanceof ApiError)) return go(jobAddress(job.id));
    preview.showError(job);
    form.focusError();
  };
  const run = button('Run job', submit, { class: 'primary', title: 'Ctrl+Enter' });
  addEventListener(
    'keydown',
    (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && run.click(),
    { signal },
  );
  const save = () => saveFile(new Blob([`${draft.text}\n`]), `${draft.job.name ?? ''} job`, 'json');
  return div(
    'tools run',
    run,
    button('Copy as curl', () => copyText(curlCommand(draft.text), 'curl command')),
    button('Save JSON', save),
  );
}

/** @param {Visit} visit */
export async function editorView(visit) {
  const { root, signal } = visit;
  const [start, meshes, presets] = await Promise.all([
    startingJob(visit),
    listMeshes(signal),
    listPresets(signal),
  ]);
  if (start) draft.commit(start);
  // A reload then keeps the edits, and does not start again.
  history.replaceState(null, '', '#/new');

  const form = new JobForm({ meshes, presets }, signal);
  const preview = new Preview(form, signal);
  for (const type of ['edit', 'reshape'])
    edits.addEventListener(type, () => preview.refresh(), { signal });
  const tabs = region('');
  /** @param {string} view */
  const show = (view) => {
    form.asJson = view === 'json';
    form.build();
    tabs.update(view, () =>
      segmented(
        'View',
        [
          ['form', 'Form'],
          ['json', 'JSON'],
        ],
        view,
        show,
      ),
    );
    preview.refresh(0);
  };
  const side = div(
    'side',
    card('Preview', null, preview.element),
    runButtons(form, preview, signal),
  );
  setTitle('New job');
  fill(
    root,
    pageHeader('New job', null, [linkButton('Start afresh', '#/new?blank', 'quiet'), tabs.element]),
    div('editor', form.element, side),
  );
  show(draft.readable ? 'form' : 'json');
}
