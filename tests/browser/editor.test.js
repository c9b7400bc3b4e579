// Setting up a job: the form, its JSON, errors, and mesh files.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { describe } from 'node:test';
import { bodiesDrawn, dashboard, dropFile, press, shownJobId } from './support/browser.js';

const TETRAHEDRON_WITH_A_DUPLICATE =
  'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\nf 3 1 4\n';

const part = (page, pointer) => page.locator(`[data-pointer="${pointer}"]`);

async function draftJson(page) {
  await press(page, 'JSON');
  const job = JSON.parse(await page.getByLabel('The job as JSON').inputValue());
  await press(page, 'Form');
  return job;
}

/** Waits for the service's word on the draft, which must be a cost. */
async function assertAccepted(page) {
  assert.match(await page.locator('.verdict:not([aria-busy])').innerText(), /^Time\s+≈/);
}

describe('the editor', () => {
  const { service, test } = dashboard();

  test('the form and the JSON stay in step, and survive a reload', async (page, open) => {
    await open('new?example=two-spheres');
    await bodiesDrawn(page);
    await part(page, '/bodies/1').getByLabel('Name').fill('');
    await page.keyboard.type('a ball');
    await part(page, '/bodies/1').getByLabel('Shape').selectOption('torus');
    await page.getByLabel('Length unit').selectOption('um');
    await page.getByLabel('Temperature (K)').fill('300');
    await page.getByLabel('Force on each body').check();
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
      () => press(page, 'Add a second sweep, for a grid'),
      () => press(page, '2D'),
      choose('Vary', 'poses'),
      choose('Move a body', 'b'),
      () => press(page, 'Add a body'),
      () => press(page, '3D'),
      () => press(page, 'Remove body 2'),
      choose('Spacing', 'list'),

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

  test('choosing a plane aims the sweep at it', async (page, open) => {
    await open('new?blank');
    await part(page, '/bodies/0').getByLabel('Shape').selectOption('plane');
    await assertAccepted(page);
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
    await page.getByText('Methods and limits').click();
    await page.getByLabel('Mesh', { exact: true }).selectOption('as_given');
    await page.keyboard.press('Control+Enter');
    const { spec, result } = await service.finished(await shownJobId(page));
    const { meshes } = await service.call('/v1/meshes');
    assert.equal(spec.bodies[0].shape.id, meshes[0].id);
    assert.ok(result.points.every(({ energy }) => energy < 0));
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
