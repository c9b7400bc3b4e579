// Reads a plot as a person would: positions on the picture, against the printed ticks and titles.

import assert from 'node:assert/strict';

/** Runs in the page. */
function measure(image) {
  const spelled = (text) =>
    [...text.childNodes]
      .map((run) => (run.getAttribute?.('font-size') ? `^${run.textContent}` : run.textContent))
      .join('');
  const axis = (name, lift) => {
    const group = image.querySelector(`.${name}-ticks`);
    const ticks = [...group.children].map((text) => [
      Number(text.getAttribute(name)) - lift,
      spelled(text),
    ]);
    return { ticks, title: spelled(group.nextElementSibling) };
  };
  const along = (path, share) => {
    const { x, y } = path.getPointAtLength(share * path.getTotalLength());
    return [x, y];
  };
  const sampled = (path) => Array.from({ length: 1001 }, (_, step) => along(path, step / 1000));
  const all = (selector, scope = image) => [...scope.querySelectorAll(selector)];
  return {
    x: axis('x', 0),
    y: axis('y', 0.35 * image.getAttribute('font-size')),
    curves: all('.curve').map((curve) =>
      all('.marker', curve).map((marker) =>
        marker
          .getAttribute('transform')
          .match(/[-\d.]+/g)
          .map(Number),
      ),
    ),
    bars: all('.error-bar').map((bar) => bar.getBBox().height),
    theories: all('.theory path').map(sampled),
    lines: all('.curve:not(:has(.marker)) path').map(sampled),
  };
}

function pixelsToValues({ ticks, title }, log) {
  const number = (label) =>
    Number(label.replace('−', '-').replace('×10^', 'e').replace('10^', '1e'));
  const [[p0, v0], [p1, v1]] = [ticks[0], ticks.at(-1)].map(([pixel, label]) => [
    pixel,
    number(label),
  ]);
  const factor = number(title.match(/10\^−?\d+/)?.[0] ?? '1') * (/(^| )−\S/.test(title) ? -1 : 1);
  return (pixel) => {
    const share = (pixel - p0) / (p1 - p0);
    return factor * (log ? v0 * (v1 / v0) ** share : v0 + share * (v1 - v0));
  };
}

export async function readPlot(page, card, { logX = false, logY = false } = {}) {
  const drawn = await page.locator(`${card} .sheet > svg`).evaluate(measure);
  const [x, y] = [pixelsToValues(drawn.x, logX), pixelsToValues(drawn.y, logY)];
  const values = (lines) => lines.map((line) => line.map(([left, top]) => [x(left), y(top)]));
  return {
    titles: [drawn.x.title, drawn.y.title],
    curves: values(drawn.curves),
    theories: values(drawn.theories),
    lines: values(drawn.lines),
    errors: drawn.bars.map((height) => Math.abs(y(height) - y(0)) / 2),
  };
}

/** Equal to a small share of the largest entry, which is all that a picture can show. */
export function assertClose(actual, expected, share = 5e-4) {
  assert.equal(actual.length, expected.length);
  const allowed = share * Math.max(...expected.map(Math.abs));
  const close = actual.every((value, index) => Math.abs(value - expected[index]) <= allowed);
  assert.ok(close, `${actual} is not ${expected}`);
}

export function assertCurve(curve, xs, ys) {
  assertClose(
    curve.map(([x]) => x),
    xs,
  );
  assertClose(
    curve.map(([, y]) => y),
    ys,
  );
}

/** A finely sampled line's height, by linear interpolation. */
export function heightAt(line, x) {
  const next = line.findIndex((sample) => sample[0] >= x);
  const [[x0, y0], [x1, y1]] = [line[next - 1], line[next]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}
