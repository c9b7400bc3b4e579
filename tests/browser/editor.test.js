// Setting up a job: the form, its JSON, errors, and mesh files.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { describe } from 'node:test';
import { bodiesDrawn, dashboard, dropFile, press, shownJobId } from './support/browser.js';
import { assertAccepted, draftJson, part } from './support/form.js';
import { assertClose, heightAt, readPlot } from './support/plots.js';

const TETRAHEDRON_WITH_A_DUPLICATE =
  'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\nf 3 1 4\n';

describe('the editor', () => {
  const { service, test } = dashboard();

  test('the form and the JSON stay in step, and survive a reload', async (page, open) => {
    await open('new?example=two-spheres');
    await bodiesDrawn(page);
    await part(page, '/bodies/1').getByText('Name, position and orientation').click();
    await part(page, '/bodies/1').getByLabel('Name').fill('');
    await page.keyboard.type('a ball');
    await part(page, '/bodies/1').getByLabel('Shape').selectOption('torus');
    await page.getByLabel('Temperature (K)').fill('300');
    await page.getByLabel('Unit of length').selectOption('um');
    await page.getByLabel('Force', { exact: true }).check();
    await assertAccepted(page);
    await page.reload();
    const job = await draftJson(page);
    assert.deepEqual(
      job.bodies.map(({ name, shape }) => [name, shape.type]),
      [
        ['a', 'sphere'],
        ['a ball', 'torus'],
      ],
    );
    assert.deepEqual(
      [job.sweep.body, job.temperature_kelvin, job.outputs],
      ['a ball', 300, ['force']],
    );

    await press(page, 'JSON');
    await page.getByLabel('The job as JSON').fill(JSON.stringify({ ...job, mass: 0.25 }));
    await press(page, 'Form');
    assert.equal(await page.getByLabel('Mass of the field').inputValue(), '0.25');
    await page.getByRole('slider').press('End');
    assert.equal(await page.locator('.sliders output').innerText(), 'd = 3\u00a0µm');
  });

  test('every kind of sweep, dimension and output starts as a valid job', async (page, open) => {
    await open('new?blank');

    const choose = (label, value) => () =>
      page.getByLabel(label, { exact: true }).first().selectOption(value);
    const steps = [
      choose('Field', 'scalar'),
      choose('Shape', 'prism'),
      choose('Shape', 'revolution'),
      choose('Shape', 'sphere'),
      () => press(page, 'Add a second sweep, for a grid'),
      () => press(page, '2D'),
      choose('Vary', 'poses'),
      choose('Move a body', 'b'),
      () => press(page, 'Add a body'),
      () => press(page, '3D'),
      () => press(page, 'Remove body 2'),
      choose('Spacing', 'linear'),
      choose('Spacing', 'list'),
      () => page.getByText('More physics, methods and limits').click(),
      choose('Solver', 'krylov'),
      choose('Solver', 'hierarchical'),
      choose('Solver', 'auto'),
      choose('Compute', 'wavenumbers'),
      choose('Compute', 'real_wavenumbers'),
    ];
    for (const step of steps) {
      await step();
      await assertAccepted(page);
    }
    assert.deepEqual((await draftJson(page)).sweep[1], {
      type: 'gap',
      body: 'c',
      direction: [1, 0, 0],
      values: [0.5, 1, 1.5, 2, 2.5, 3],
    });
  });

  test('a change of unit or of field keeps the physics', async (page, open) => {
    await open('new?example=gold-plates');
    await page.getByLabel('Thickness').fill('25 nm');
    await page.getByLabel('Spacing').selectOption('list');
    await page.getByLabel('Values (').fill('100, 200, 500 nm');
    await page.getByLabel('Unit of length').selectOption('nm');
    await assertAccepted(page);
    const job = await draftJson(page);
    assert.deepEqual(
      [job.bodies[0].layers[0].thickness, job.sweep.values, job.temperature_kelvin],
      [25, [100, 200, 500], 300],
    );
    await page.getByLabel('Field', { exact: true }).selectOption('scalar');
    await assertAccepted(page);
    await page.getByLabel('Field', { exact: true }).selectOption('electromagnetic');
    assert.deepEqual(await draftJson(page), job);

    await open('new?example=tip-and-plane');
    await page.getByLabel('Values (').fill('200 nm');
    await page.locator('#field-error', { hasText: 'choose a unit of length' }).waitFor();
    for (const unit of ['um', 'nm']) await page.getByLabel('Unit of length').selectOption(unit);
    const { bodies, sweep } = await draftJson(page);
    assert.deepEqual([bodies[1].shape.profile[1], sweep.values], [[173.205, 100, 60], [200]]);
  });

  test('a dropped optical table is plotted, and becomes a material', async (page, open) => {
    // One oscillator, whose permittivity at imaginary frequencies is known.
    const rows = Array.from({ length: 300 }, (_, row) => {
      const eV = 0.01 * 1.04 ** row;
      const size = 3 / ((1 - eV ** 2 / 25) ** 2 + (eV / 10) ** 2);
      return [eV, 1 + size * (1 - eV ** 2 / 25), (size * eV) / 10].join(' ');
    });
    await open('new?blank');
    await page.getByLabel('Medium').selectOption('water');
    await dropFile(page, 'glass.txt', rows.join('\n'));
    await page.getByLabel('its columns are').selectOption('eV,eps_real,eps_imag');
    await press(page, 'Read it so');
    await press(page, 'Use these data');
    await page.locator('main #permittivity .legend').getByText('Water').waitFor();
    const [line] = (await readPlot(page, '#permittivity', { logX: true, logY: true })).lines;
    assertClose(
      [1, 5].map((eV) => heightAt(line, eV)),
      [1, 5].map((eV) => 1 + 3 / (1 + eV ** 2 / 25 + eV / 10)),
      0.01,
    );
    for (const body of ['/bodies/0', '/bodies/1'])
      await part(page, body).getByLabel('Shape').selectOption('plane');
    await press(part(page, '/bodies/0'), 'Add a layer');
    await page.getByLabel('Layer 1, on top').selectOption({ label: 'A model of your own…' });
    await press(part(page, '/materials/my silica'), 'Add a Debye term');
    await assertAccepted(page);
    const { bodies, materials } = await draftJson(page);
    assert.deepEqual(
      [...bodies.map(({ material }) => material), materials.glass.source],
      ['glass', 'glass', 'glass.txt'],
    );
  });

  test('an error stands beside its field until it is mended', async (page, open) => {
    await open('new?blank');
    const radius = part(page, '/bodies/1').getByLabel('Radius');
    for (const [wrong, advice] of [
      ['-1', /positive/],
      ['0,5', /like 0\.5/],
    ]) {
      await radius.fill(wrong);
      await press(page, 'Run job');
      await part(page, '/bodies/1/shape').locator('#field-error', { hasText: advice }).waitFor();
      assert.equal(await radius.getAttribute('aria-invalid'), 'true');
      assert.doesNotMatch(await page.locator('.verdict').innerText(), /bodies/);
      await radius.fill('0.5');
      await assertAccepted(page);
      assert.equal(await page.locator('#field-error, [aria-invalid]').count(), 0);
    }
    await press(page, 'JSON');
    await page.getByLabel('The job as JSON').fill('{\n"bodies": [],\n}');
    await page
      .getByRole('alert')
      .getByText(/line \d/i)
      .waitFor();
    await page
      .getByLabel('The job as JSON')
      .fill('{"bodies": [null, 3, {"shape": []}], "sweep": [7, null], "solver": 1}');
    await press(page, 'Form');
    await page.locator('#field-error').waitFor();
  });

  test('a dropped mesh is reported, previewed and computed', async (page, open) => {
    await open('meshes');
    await page.getByText('No meshes yet').waitFor();
    await dropFile(page, 'notes.txt', 'no mesh at all');
    await page.getByText('This file was not accepted').waitFor();
    await press(page, 'Close');

    await dropFile(page, 'tetra.obj', TETRAHEDRON_WITH_A_DUPLICATE);
    const report = await page.getByRole('dialog', { name: 'tetra.obj' }).innerText();
    assert.match(report, /Triangles\s+4\s+Vertices\s+4\s+Surface\s+closed/);
    assert.match(report, /Area\s+2\.366/);
    assert.match(report, /Repairs\s.*duplicate/i);
    await press(page, 'Use this mesh');
    await bodiesDrawn(page);
    await page.getByText('More physics, methods and limits').click();
    await page.getByLabel('Mesh', { exact: true }).selectOption('as_given');
    await page.keyboard.press('Control+Enter');
    const { spec, result } = await service.finished(await shownJobId(page));
    const { meshes } = await service.call('/v1/meshes');
    assert.equal(spec.bodies[0].shape.id, meshes[0].id);
    assert.ok(result.points.every(({ energy }) => energy < 0));
    await press(page, 'Mesh');
    await page.getByText('8 elements').waitFor();

    await page.evaluate(() => localStorage.clear());
    await open('meshes');
    await page.locator('.card', { hasText: 'tetra.obj' }).locator('.thumbnail canvas').waitFor();
  });

  test('the curl command submits the same job', async (page, open) => {
    await open('new?blank');
    await page.getByLabel('Job name').fill(`it's "$HOME" \\ Ξ`);
    await page.getByLabel('Tolerance').fill('0.1');
    await press(page, 'Copy as curl');
    await page.getByText('Copied the curl command.').waitFor();
    const command = await page.evaluate(() => navigator.clipboard.readText());
    const { spec } = JSON.parse(execFileSync('sh', ['-c', `${command} --silent`]));
    assert.deepEqual(spec, await draftJson(page));
  });
});
