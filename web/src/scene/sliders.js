// A slider for each axis of a sweep.

import { axisIndices, describeAxis, pointAt } from '../physics/sweep.js';
import { reading } from '../plot/reading.js';
import { fill, html, region } from '../ui/dom.js';

/** @import { Spec, SweepAxis } from '../types.js' */

/** @param {(point: number) => void} choose */
export function sweepSliders(choose) {
  const { element, update } = region('sliders');
  const inputs = () => [...element.querySelectorAll('input')];

  /**
   * @param {SweepAxis[]} axes
   * @param {Spec} spec
   * @param {number} point
   */
  function show(axes, spec, point) {
    const described = axes.map((axis) => describeAxis(axis, spec));
    const oninput = () =>
      choose(
        pointAt(
          axes,
          inputs().map((input) => input.valueAsNumber),
        ),
      );
    update([axes, described], () =>
      axes.map(({ values }, axis) => {
        const { name } = described[axis];
        const input = html('input', {
          type: 'range',
          max: values.length - 1,
          'aria-label': name,
          oninput,
        });
        return html('label', { hidden: values.length < 2 }, name, input, html('output'));
      }),
    );
    axisIndices(axes, point).forEach((index, axis) => {
      const [input, output] = [inputs()[axis], element.querySelectorAll('output')[axis]];
      input.value = String(index);
      fill(output, reading(described[axis], axes[axis].values[index]));
      input.setAttribute('aria-valuetext', output.textContent ?? '');
    });
  }
  return { element, show };
}
