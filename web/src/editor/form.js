// The draft as a form or as JSON, with the service's objection beside the field that it is about.

import { div, fill, html } from '../ui/dom.js';
import { card, notice } from '../ui/widgets.js';
import { bodiesCard } from './bodies.js';
import { draft } from './draft.js';
import { edits, textField, typingAdvice } from './fields.js';
import { accuracyCard, physicsCard } from './settings.js';
import { sweepCard } from './sweeps.js';

/** @import { ApiError } from '../service/api.js' */
/** @import { MeshReport } from '../types.js' */

/**
 * @param {HTMLElement} root
 * @param {string} pointer
 * @returns {Element | null} the innermost part of the form that holds that place
 */
function fieldAt(root, pointer) {
  for (let place = pointer; place; place = place.slice(0, place.lastIndexOf('/'))) {
    const found = [...root.querySelectorAll(`[data-pointer="${CSS.escape(place)}"]`)].at(-1);
    if (found) return found;
  }
  return null;
}

function jsonCard() {
  const oninput = () => {
    draft.setText(area.value);
    edits.dispatchEvent(new Event('edit'));
  };
  const area = html(
    'textarea',
    { class: 'code', rows: 28, spellcheck: 'false', 'aria-label': 'The job as JSON', oninput },
    draft.text,
  );
  return card('JSON', html('a', { href: 'job.schema.json' }, 'Schema'), area);
}

export class JobForm {
  element = div('stack');
  #sweep = div('');
  #meshes;
  asJson = !draft.readable;

  /**
   * @param {MeshReport[]} meshes
   * @param {AbortSignal} signal
   */
  constructor(meshes, signal) {
    this.#meshes = meshes;
    edits.addEventListener('reshape', () => this.build(), { signal });
    edits.addEventListener('rename', () => fill(this.#sweep, sweepCard()), { signal });
  }

  build() {
    fill(this.element, this.asJson ? jsonCard() : this.#cards());
  }

  #cards() {
    if (!draft.readable)
      return notice(
        'info',
        'The form needs valid JSON.',
        html('p', {}, 'Mend it in the JSON view, and the form will follow.'),
      );
    this.#sweep = div('', sweepCard());
    const naming = div(
      'card',
      div('row', textField('Job name', ['name'], 'Untitled job')),
      div('row', textField('Description', ['description'], 'optional')),
    );
    return [naming, bodiesCard(this.#meshes), this.#sweep, physicsCard(), accuracyCard()];
  }

  /** @param {ApiError | null} error */
  markError(error) {
    this.element.querySelector('#field-error')?.remove();
    for (const control of this.element.querySelectorAll('[aria-invalid]')) {
      control.removeAttribute('aria-invalid');
      control.removeAttribute('aria-describedby');
    }
    const place = error?.pointer ? fieldAt(this.element, error.pointer) : null;
    if (!error || !place) return;
    const single = place.matches('.field');
    const message = html(
      'p',
      { id: 'field-error', tabindex: -1 },
      typingAdvice(place) ?? error.message,
    );
    (single ? place.parentElement : place)?.append(message);
    place.closest('details')?.setAttribute('open', '');
    for (const control of single ? place.querySelectorAll('input, select, textarea') : []) {
      control.setAttribute('aria-invalid', 'true');
      control.setAttribute('aria-describedby', message.id);
    }
  }

  get errorText() {
    return this.element.querySelector('#field-error')?.textContent;
  }

  focusError() {
    const target = this.element.querySelector('[aria-invalid], #field-error, textarea.code');
    if (target instanceof HTMLElement) target.focus();
  }
}
