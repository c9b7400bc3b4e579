// The draft as a form or as JSON, with the service's objection beside the field that it is about.

import { PermittivityPlot } from '../materials/permittivity.js';
import { inFormWords } from '../service/wording.js';
import { div, fill, html } from '../ui/dom.js';
import { card, notice } from '../ui/widgets.js';
import { bodiesCard } from './bodies.js';
import { draft, isElectromagnetic, pathOf } from './draft.js';
import { edits, textField } from './fields.js';
import { materialsToDraw } from './material_list.js';
import { materialsCard } from './materials.js';
import { outputsCard } from './outputs.js';
import { physicsCard } from './physics.js';
import { settingsCard } from './settings.js';
import { sweepCard } from './sweeps.js';
import { typingAdvice } from './typing.js';

/** @import { ApiError } from '../service/api.js' */
/** @import { Library } from '../types.js' */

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

/** @type {(place: Element, error: ApiError) => string} */
function adviceFor(place, error) {
  const value = draft.get(pathOf(place.getAttribute('data-pointer') ?? ''));
  const advice = place.matches('.numbers') && typingAdvice(value, place.matches('.lengths'));
  return advice || inFormWords(error.message);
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
  #library;
  #permittivity;
  asJson = !draft.readable;

  /**
   * @param {Library} library
   * @param {AbortSignal} signal
   */
  constructor(library, signal) {
    this.#library = library;
    this.#permittivity = new PermittivityPlot(signal);
    edits.addEventListener('reshape', () => this.build(), { signal });
    edits.addEventListener('rename', () => fill(this.#sweep, sweepCard()), { signal });
  }

  build() {
    fill(this.element, this.asJson ? jsonCard() : this.#cards());
  }

  drawMaterials() {
    return !this.asJson && this.#permittivity.show(materialsToDraw());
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
    return [
      physicsCard(this.#library.presets),
      bodiesCard(this.#library),
      this.#sweep,
      outputsCard(),
      isElectromagnetic() && materialsCard(this.#permittivity.element),
      naming,
      settingsCard(),
    ];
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
    const message = html('p', { id: 'field-error', tabindex: -1 }, adviceFor(place, error));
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
