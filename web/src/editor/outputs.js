// The form for what to compute beside the energy, and how accurately.

import { div } from '../ui/dom.js';
import { card, checkbox, hint } from '../ui/widgets.js';
import { currentMode, draft, isPlane, listOf } from './draft.js';
import { edit, group, numberField } from './fields.js';

const MATSUBARA_TERMS = 30;

/** @type {(label: string, output: string, applies: boolean) => HTMLElement | false} */
function outputBox(label, output, applies) {
  const isOn = listOf(draft.job.outputs).includes(output);
  /** @param {boolean} checked */
  const change = (checked) => {
    const outputs = [
      ...listOf(draft.job.outputs).filter((other) => other !== output),
      ...(checked ? [output] : []),
    ];
    edit(['outputs'], outputs.length ? outputs : undefined);
  };
  return (applies || isOn) && checkbox(label, isOn, change);
}

function energyOutputs() {
  const bodies = listOf(draft.job.bodies);
  const plates = bodies.length === 2 && bodies.every(isPlane);
  const terms = checkbox('Matsubara terms', Boolean(draft.job.matsubara_terms), (checked) =>
    edit(['matsubara_terms'], checked ? MATSUBARA_TERMS : undefined),
  );
  return [
    hint(
      plates
        ? 'Two planes always give the energy per area and the pressure. Add:'
        : 'The energy is always computed. Add:',
    ),
    group(
      ['outputs'],
      'row',
      outputBox('Force', 'force', !plates),
      outputBox(plates ? 'Pressure gradient' : 'Force gradient', 'force_gradient', true),
      outputBox('Torque', 'torque', !plates),
      outputBox('Proximity-force approximation (PFA)', 'proximity', !plates && bodies.length === 2),
      group(['matsubara_terms'], '', terms),
    ),
  ];
}

export function outputsCard() {
  return card(
    'Results',
    null,
    currentMode() === 'energy' && energyOutputs(),
    div(
      'row',
      numberField('Tolerance', ['tolerance'], '0.001'),
      hint('The relative error wanted in each result, all sources together.'),
    ),
  );
}
