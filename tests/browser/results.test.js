// What the plots and tables show is what the API holds.

import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { bodiesDrawn, dashboard, download, press, shownJobId } from './support/browser.js';
import { assertClose, assertCurve, heightAt, readPlot } from './support/plots.js';
import { spheres } from './support/service.js';

const gapSweep = (values, direction = [1, 0, 0]) => ({ type: 'gap', body: 'b', direction, values });
const column = (points, key) => points.map((point) => point[key]);

describe('results', () => {
  const { service, test } = dashboard();

  async function show(open, spec) {
    const { id, result } = await service.run(spec);
    await open(`jobs/${id}`);
    return result.points;
  }

  test('one click on the first page gives an energy curve, and its files', async (page, open) => {
    await open('');
    await press(page, 'Run Two spheres');
    const id = await shownJobId(page);
    const { result } = await service.finished(id);
    const { points } = result;
    await page.locator('.page-header .badge.done').waitFor();
    await bodiesDrawn(page);

    const linear = await readPlot(page, '#plot');
    assert.deepEqual(linear.titles, ['Gap d (L)', 'Energy E (ħc/L)']);
    assertCurve(linear.curves[0], column(points, 'gap'), column(points, 'energy'));
    await page.getByLabel('Log x').check();
    await page.getByLabel('Log y').check();
    const logarithmic = await readPlot(page, '#plot', { logX: true, logY: true });
    assertCurve(logarithmic.curves[0], column(points, 'gap'), column(points, 'energy'));

    await page.getByRole('slider').press('ArrowRight');
    const integrand = await readPlot(page, '#integrand');
    assertCurve(integrand.curves[0], column(points[1].xi, 'k'), column(points[1].xi, 'value'));

    assert.deepEqual(JSON.parse(await download(page, page, 'JSON')), result);
    assert.equal(
      String(await download(page, page, 'CSV')),
      await service.call(`/v1/jobs/${id}/result.csv`),
    );
    const vector = String(await download(page, page.locator('#plot'), 'SVG'));
    assert.equal(vector.match(/class="marker"/g).length, points.length);
    assert.match(vector, /width="86mm"/);
    assert.doesNotMatch(vector, /var\(/);
    const bitmap = await download(page, page.locator('#plot'), 'PNG');
    assert.deepEqual([bitmap.toString('latin1', 1, 4), bitmap.readUInt32BE(16)], ['PNG', 2400]);
  });

  test('error bars and bracketed digits give the errors', async (page, open) => {
    const points = await show(
      open,
      spheres({ discretization: { type: 'uniform', sizes: [0.8, 0.5] } }),
    );
    assertClose((await readPlot(page, '#plot')).errors, column(points, 'error'), 0.02);
    const cell = await page
      .getByRole('region', { name: 'Values' })
      .locator('td')
      .nth(1)
      .innerText();
    const [, digits, bracket] = cell.match(/^−0\.(\d+)\((\d\d)\)$/);
    const place = 10 ** -digits.length;
    assert.ok(Math.abs(digits * place + points[0].energy) <= place / 2);
    assert.ok(Math.abs(bracket * place - points[0].error) <= place / 2);
  });

  test('the closed forms agree with the computed energies and forces', async (page, open) => {
    const spec = spheres(
      { sweep: gapSweep([6, 7, 8]), tolerance: 1e-3, outputs: ['force'] },
      [0.5, 1],
    );
    const points = await show(open, spec);
    await page.getByLabel('Large-distance series').check();
    await page.getByLabel('Proximity-force estimate').check();
    const heights = async () =>
      (await readPlot(page, '#plot')).theories.map((line) =>
        points.map(({ gap }) => heightAt(line, gap)),
      );
    assertClose(
      (await heights())[0],
      points.map(({ forces }) => forces.b[0]),
      3e-3,
    );
    await press(page, 'Energy');
    const [series, proximity] = await heights();
    assertClose(series, column(points, 'energy'), 2e-3);
    // The energy of Dirichlet plates, summed over a paraboloidal gap of radius 1/3.
    const plates = (distance) => -(Math.PI ** 2) / (1440 * distance ** 3);
    const rings = Array.from({ length: 40_000 }, (_, ring) => (ring + 0.5) / 1000);
    const sum = (gap) =>
      rings.reduce((total, r) => total + (2 * Math.PI * r * plates(gap + 1.5 * r * r)) / 1000, 0);
    assertClose(proximity, column(points, 'gap').map(sum));
  });

  test('a warm sphere above a plane is shown in SI units', async (page, open) => {
    const spec = spheres({
      sweep: gapSweep([1, 2, 3], [0, 0, 1]),
      length_unit: 'um',
      temperature_kelvin: 300,
      outputs: ['force', 'torque'],
    });
    spec.bodies[0].shape = { type: 'plane' };
    const points = await show(open, spec);
    await bodiesDrawn(page);
    const force = await readPlot(page, '#plot');
    assert.match(force.titles.join(), /\(µm\),Force F\^z .* N\)/);
    assertCurve(
      force.curves[0],
      [1, 2, 3],
      points.map(({ si }) => si.forces.b[2]),
    );
    await press(page, 'Free energy');
    assertCurve(
      (await readPlot(page, '#plot')).curves[0],
      [1, 2, 3],
      points.map(({ si }) => si.energy),
    );
    assert.equal(await page.getByLabel('Proximity-force estimate').count(), 0);
  });

  test('another job is laid over the plot in this one’s units', async (page, open) => {
    const small = await service.run(spheres({ name: 'microns', length_unit: 'um' }));
    const large = await service.run(
      spheres(
        { name: 'nanometres', length_unit: 'nm', sweep: gapSweep([1500, 2500]) },
        [1000, 1000],
      ),
    );
    await open(`jobs/${small.id}`);
    await press(page, 'Compare with other jobs…');
    await page.getByLabel('nanometres').check();
    await press(page, 'Show');
    await page.locator('.chip').waitFor();
    await page.reload();
    await page.locator('.legend').getByText('nanometres').waitFor();
    const { curves } = await readPlot(page, '#plot');
    assertCurve(
      curves[1],
      [1.5, 2.5],
      large.result.points.map(({ si }) => si.energy),
    );
  });

  test('a grid is a heat map, and a cell chooses its point', async (page, open) => {
    const shift = { type: 'shift', body: 'b', direction: [1, 0, 0], values: [0, 0.5, 1] };
    const points = await show(open, spheres({ sweep: [gapSweep([1, 3]), shift] }));
    const cells = page.locator('#plot .cell');
    await cells.nth(4).click();
    assert.deepEqual(await page.locator('.sliders output').allInnerTexts(), [
      'd = 3\u00a0L',
      's = 0.5\u00a0L',
    ]);
    // Viridis gains green all the way up, and these energies rise from point to point.
    const greens = await cells.evaluateAll((all) =>
      all.map((cell) => parseInt(cell.getAttribute('fill').slice(3, 5), 16)),
    );
    assert.deepEqual(
      greens,
      [...new Set(greens)].sort((a, b) => a - b),
    );
    await press(page, 'By shift');
    assertCurve(
      (await readPlot(page, '#plot')).curves[1],
      [0, 0.5, 1],
      column(points.slice(3), 'energy'),
    );
  });

  test('listed wavenumbers, their eigenvalues, and real wavenumbers', async (page, open) => {
    const fixed = { sweep: gapSweep([1]), discretization: { type: 'uniform', sizes: [0.6] } };
    const [{ xi }] = await show(
      open,
      spheres({ ...fixed, wavenumbers: [0, 0.5, 1], eigenvalues: 6, solver: { method: 'dense' } }),
    );
    assertCurve((await readPlot(page, '#plot')).curves[0], [0, 0.5, 1], column(xi, 'value'));
    await page.locator('.facts').getByText('Dense', { exact: true }).waitFor();
    const distances = (await readPlot(page, '#eigenvalues', { logY: true })).curves
      .flat()
      .sort((a, b) => a[0] - b[0]);
    assertCurve(
      distances,
      [1, 2, 3, 4, 5, 6],
      xi[0].eigenvalues.map((value) => Math.abs(value - 1)),
    );

    const [{ spectral_shift }] = await show(
      open,
      spheres({ ...fixed, real_wavenumbers: [0.5, 1] }),
    );
    await page.getByRole('heading', { name: 'Spectral shift against wavenumber' }).waitFor();
    assertCurve(
      (await readPlot(page, '#plot')).curves[0],
      [0.5, 1],
      column(spectral_shift, 'value'),
    );
  });

  test('two dimensions have an energy per length, and a trace', async (page, open) => {
    const bodies = ['a', 'b'].map((name) => ({ name, shape: { type: 'circle', radius: 1 } }));
    const points = await show(
      open,
      spheres({ dimension: 2, bodies, sweep: gapSweep([1, 2], [1, 0]), trace_exponent: 3 }),
    );
    await bodiesDrawn(page);
    for (const [label, key] of [
      ['Energy per length', 'energy_per_length'],
      ['Trace', 'trace'],
    ]) {
      await press(page, label);
      assertCurve((await readPlot(page, '#plot')).curves[0], [1, 2], column(points, key));
    }
  });
});
