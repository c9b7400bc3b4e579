// Starts the page, and shows the view that the address names.

import { acceptDroppedFiles } from './drops.js';
import { ApiError } from './service/api.js';
import { watchConnection } from './service/connection.js';
import { toast } from './ui/dialogs.js';
import { div, fill } from './ui/dom.js';
import { revisit, setTitle } from './ui/navigation.js';
import { setUpTheme } from './ui/theme.js';
import { button, emptyState, linkButton } from './ui/widgets.js';
import { aboutView } from './views/about.js';
import { editorView } from './views/editor.js';
import { galleryView } from './views/gallery.js';
import { jobView } from './views/job.js';
import { jobsView } from './views/jobs.js';
import { meshesView } from './views/meshes.js';

/** @import { Visit } from './types.js' */

/** @type {Map<string, (visit: Visit) => Promise<void>>} */
const VIEWS = new Map([
  ['', galleryView],
  ['new', editorView],
  ['jobs', jobsView],
  ['meshes', meshesView],
  ['about', aboutView],
]);

const root = /** @type {HTMLElement} */ (document.querySelector('main'));
let leaving = new AbortController();

/** @param {unknown} error */
function showFailure(error) {
  const status = error instanceof ApiError ? error.status : 0;
  const title =
    status === 404
      ? 'Not found'
      : status === 401
        ? 'This service needs a token'
        : 'Something went wrong';
  const action =
    status === 404
      ? linkButton('See the jobs', '#/jobs')
      : button(status === 401 ? 'Enter the token' : 'Try again', revisit, { class: 'primary' });
  setTitle(title);
  fill(
    root,
    div('card', emptyState(title, error instanceof Error ? error.message : String(error), action)),
  );
}

async function showView() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const [path, query] = location.hash.replace(/^#\/?/, '').split('?');
  const [section, id = ''] = path.split('/');
  for (const link of document.querySelectorAll('nav a')) {
    link.setAttribute(
      'aria-current',
      link.getAttribute('href') === `#/${section}` ? 'page' : 'false',
    );
  }
  fill(root, div('loading', 'Loading…'));
  try {
    const view = section === 'jobs' && id ? jobView : VIEWS.get(section);
    if (!view)
      throw new ApiError({ status: 404, title: '', detail: 'There is no page at this address.' });
    await view({ root, id, query: new URLSearchParams(query), signal });
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

// A button's action may fail without catching; so may work whose view has been left.
addEventListener('unhandledrejection', (event) => {
  const left = event.reason?.name === 'AbortError';
  if (left || event.reason instanceof ApiError) event.preventDefault();
  if (!left) toast(event.reason?.message ?? 'Something went wrong.', 'error');
});
addEventListener('hashchange', () => {
  root.focus({ preventScroll: true });
  scrollTo(0, 0);
  showView();
});
setUpTheme();
acceptDroppedFiles();
watchConnection();
showView();
