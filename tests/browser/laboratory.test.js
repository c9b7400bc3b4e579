// What a laboratory asks for: real materials, SI units, forces and their comparison.

import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { dashboard, download, press, shownJobId } from './support/browser.js';
import { part } from './support/form.js';
import { assertCurve, readPlot } from './support/plots.js';

const LOG_LOG = { logX: true, logY: true };
const GAPS = [0.02, 0.05, 0.2, 0.5];

function plates([floor, lid], fields = {}) {
  const rotation = { axis: [1, 0, 0], degrees: 180 };
  return {
    field: 'electromagnetic',
    length_unit: 'um',
    temperature_kelvin: 300,
    bodies: [
      { name: 'floor', shape: { type: 'plane' }, material: floor },
      { name: 'lid', shape: { type: 'plane' }, material: lid, rotation },
    ],
    sweep: { type: 'gap', body: 'lid', direction: [0, 0, 1], values: GAPS },
    ...fields,
  };
}

/** In ethanol, the force on this bead turns repulsive at 0.24 µm, and its energy positive at 0.13 µm. */
function bead(plate, ball, fields = {}) {
  return {
    field: 'electromagnetic',
    length_unit: 'um',
    temperature_kelvin: 300,
    medium: 'ethanol',
    bodies: [
      { name: 'plate', shape: { type: 'plane' }, material: 'gold', ...plate },
      { name: 'bead', shape: { type: 'sphere', radius: 1 }, material: 'silica', ...ball },
    ],
    outputs: ['force'],
    tolerance: 0.01,
    ...fields,
  };
}

const plain = (text) => text.replaceAll('\u00a0', ' ');
const physicsLine = async (page) => plain(await page.locator('main > .physics').innerText());

/** Runs in the page: the height of the clear stretch at the left of the side view's middle. */
function clearPixels(canvas) {
  const { data } = canvas.getContext('2d').getImageData(canvas.width / 2 - 12, 0, 1, canvas.height);
  return data.filter((alpha, index) => index % 4 === 3 && alpha < 40).length;
}

describe('a laboratory', () => {
  const { service, test } = dashboard({ webgl: false });

  test('a gold sphere over a gold plane takes nine actions', async (page, open) => {
    await open('new?blank');
    const [first, second] = [part(page, '/bodies/0'), part(page, '/bodies/1')];
    await page.getByLabel('Temperature (K)').fill('300');
    await first.getByLabel('Material').selectOption({ label: 'Gold' });
    await first.getByLabel('Radius').fill('10 um');
    await second.getByLabel('Shape').selectOption({ label: 'Infinite plane' });
    await second.getByLabel('Material').selectOption({ label: 'Gold' });
    await page.getByLabel('From (').fill('200 nm');
    await page.getByLabel('To (').fill('2 um');
    await page.getByLabel('Force', { exact: true }).check();
    await press(page, 'Run job');
    const id = await shownJobId(page);
    await page.locator('.page-header .badge.done').waitFor();

    const { result } = await service.run({
      field: 'electromagnetic',
      length_unit: 'nm',
      temperature_kelvin: 300,
      bodies: [
        { name: 'plate', shape: { type: 'plane' }, material: 'gold' },
        { name: 'ball', shape: { type: 'sphere', radius: 10_000 }, material: 'gold' },
      ],
      sweep: {
        type: 'gap',
        body: 'ball',
        direction: [0, 0, 1],
        values: { from: 200, to: 2000, count: 6, spacing: 'log' },
      },
      outputs: ['force'],
    });
    const { titles, curves } = await readPlot(page, '#plot', LOG_LOG);
    assert.deepEqual(titles, ['Gap d (µm)', 'Force −F^z (N)']);
    assert.equal(curves[0].length, 6);
    result.points.forEach(({ si }, index) => {
      const [gap, force] = curves[0][index];
      assert.ok(Math.abs(gap / (1e6 * si.gap) - 1) < 1e-3);
      assert.ok(Math.abs(force / si.forces.ball[2] - 1) < 3e-3, `${force} N at ${gap} µm`);
    });
    assert.match(await page.locator('.error-budget').innerText(), /^Force\s/);

    const line =
      'Gold sphere (R = 10 µm) and gold plane · gap 200 nm to 2 µm · electromagnetic field · ' +
      '300 K · attractive';
    assert.equal(await physicsLine(page), line);
    const figure = String(await download(page, page.locator('#plot'), 'SVG'));
    assert.ok(plain(figure.replace(/(<[^>]*>)+/g, ' ')).includes(line));

    await press(page, 'Side view');
    const bar = page.locator('.scale-bar');
    const pixelsForGap =
      ((await bar.boundingBox()).width * 200) / parseFloat(await bar.innerText());
    const clear = await page.locator('.viewer > canvas').first().evaluate(clearPixels);
    assert.ok(pixelsForGap > 40 && Math.abs(clear - pixelsForGap) < 4, `${clear} pixels`);

    await open('jobs');
    await page
      .locator('.jobs li', { hasText: id.slice(0, 8) })
      .getByText(line)
      .waitFor();
  });

  test('the first example has a run time, a gradient and a ratio to the PFA', async (page, open) => {
    await open('');
    const card = page
      .locator('.gallery')
      .first()
      .locator('.example', { hasText: 'Gold sphere over' });
    await card.getByText(/^about [\d.]+ s$/).waitFor();
    const { examples } = await service.call('/v1/examples');
    const { job } = examples.find(({ id }) => id === 'gold-sphere-and-plate');
    const sweep = { ...job.sweep, values: [2, 3, 5] };
    const { id, result } = await service.run({
      ...job,
      sweep,
      tolerance: 0.01,
      matsubara_terms: 4,
    });
    const { points } = result;
    await open(`jobs/${id}`);
    for (const [label, value] of [
      ['Force gradient', ({ si }) => si.force_gradient],
      ['Force / PFA', ({ forces, proximity }) => forces.ball[2] / proximity.force],
      ['Energy / PFA', ({ energy, proximity }) => energy / proximity.energy],
    ]) {
      await press(page, label);
      assertCurve((await readPlot(page, '#plot')).curves[0], sweep.values, points.map(value));
    }
    await page.getByText('F = 2πR E/A').waitFor();
    const joules = points[0].si.energy / points[0].energy;
    assertCurve(
      (await readPlot(page, '#matsubara')).curves[0],
      [0, 1, 2, 3],
      points[0].matsubara_terms.map(({ energy }) => joules * energy),
    );
  });

  test('a pressure that changes sign says so, and keeps it on a log axis', async (page, open) => {
    const { id, result } = await service.run(plates(['silicon', 'ptfe'], { medium: 'ethanol' }));
    const pressures = result.points.map(({ si }) => si.pressure);
    assert.deepEqual(pressures.map(Math.sign), [1, 1, -1, -1]);
    await open(`jobs/${id}`);
    assert.match(
      await physicsLine(page),
      /in ethanol .* repulsive up to 50 nm, attractive from 200 nm$/,
    );
    const top = async (shape) => {
      const { y, height } = await shape.boundingBox();
      return y + height / 2;
    };
    const zero = await top(page.locator('#plot .zero'));
    const markers = await page.locator('#plot .curve .marker').all();
    const sides = await Promise.all(markers.map(async (one) => Math.sign(zero - (await top(one)))));
    assert.deepEqual(sides, [1, 1, -1, -1]);
    await page.getByLabel('Log y').uncheck();
    assertCurve((await readPlot(page, '#plot', { logX: true })).curves[0], GAPS, pressures);
  });

  test('the force says what attracts, where the energy has the other sign', async (page, open) => {
    const wall = { rotation: { axis: [0, 1, 0], degrees: -90 } };
    const still = await service.run(bead(wall, { position: [-1.18, 0, 0] }));
    const [{ energy, forces }] = still.result.points;
    assert.ok(energy > 0 && forces.bead[0] > 0);
    await open(`jobs/${still.id}`);
    assert.match(await physicsLine(page), /gap 180 nm .* attractive$/);

    const sweep = { type: 'shift', body: 'bead', direction: [0, 0, -1], values: [0, 0.12] };
    const lowered = await service.run(bead({}, { position: [0, 0, 1.3] }, { sweep }));
    await open('about');
    await open(`jobs/${lowered.id}`);
    assert.match(await physicsLine(page), /attractive up to 180 nm, repulsive from 300 nm$/);
  });

  test('forces are compared on the same body, whatever its name and place', async (page, open) => {
    const sweep = { type: 'gap', body: 'bead', direction: [0, 0, 1], values: [0.3, 0.5] };
    const ours = await service.run(bead({}, {}, { sweep }));
    const swapped = bead(
      { name: 'bead' },
      { name: 'ball', material: 'gold' },
      { sweep: { ...sweep, body: 'ball' } },
    );
    swapped.bodies.reverse();
    const theirs = await service.run(swapped);
    await open(`jobs/${ours.id}?with=${theirs.id}`);
    await page.getByText('“ball” stands for “bead”.').waitFor();
    await press(page, 'Ratio');
    const { titles, curves } = await readPlot(page, '#plot');
    assert.equal(titles[1], 'Ratio F^z (other) / F^z (this)');
    const ratios = ours.result.points.map(
      ({ forces }, index) => theirs.result.points[index].forces.ball[2] / forces.bead[2],
    );
    assertCurve(curves[0], sweep.values, ratios);
  });

  test('Ξ of two planes is per area, and is converted as such', async (page, open) => {
    const listed = (length_unit, micron) =>
      plates([], {
        length_unit,
        temperature_kelvin: undefined,
        sweep: { type: 'gap', body: 'lid', direction: [0, 0, 1], values: [micron] },
        wavenumbers: [1 / micron, 2 / micron],
      });
    const ours = await service.run(listed('um', 1));
    const theirs = await service.run(listed('nm', 1000));
    await open(`jobs/${ours.id}?with=${theirs.id}`);
    await page.locator('.chip').waitFor();
    const { titles, curves } = await readPlot(page, '#plot');
    assert.match(titles[1], /1\/µm\^2\)$/);
    const values = ours.result.points[0].xi.map(({ value }) => value);
    assertCurve(curves[1], [1, 2], values);
  });

  test('two jobs have a ratio and a difference, and no unit is assumed silently', async (page, open) => {
    const drude = await service.run(plates(['gold', 'gold']));
    const sweep = { ...drude.spec.sweep, values: [50, 100, 500] };
    const plasma = await service.run(
      plates(['gold_plasma', 'gold_plasma'], { length_unit: 'nm', sweep }),
    );
    await open(`jobs/${drude.id}?with=${plasma.id}`);
    const [ours, theirs] = [drude, plasma].map(({ result }) =>
      result.points.map(({ si }) => si.pressure),
    );
    for (const [label, values] of [
      ['Ratio', [theirs[0] / ours[1], theirs[2] / ours[3]]],
      ['Difference', [theirs[0] - ours[1], theirs[2] - ours[3]]],
    ]) {
      await press(page, label);
      assertCurve((await readPlot(page, '#plot', { logX: true })).curves[0], [0.05, 0.5], values);
    }
    const ideal = await service.run(
      plates([], { length_unit: undefined, temperature_kelvin: undefined }),
    );
    await open(`jobs/${drude.id}?with=${ideal.id}`);
    await page.getByText('has no unit of length. It is compared as if its L were 1 µm.').waitFor();
  });
});
