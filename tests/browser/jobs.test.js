// Following, cancelling, copying, listing and deleting jobs.

import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { dashboard, download, press } from './support/browser.js';
import { spheres } from './support/service.js';

const HOSTILE = '<img src=x onerror="document.title=1"><b>*a*</b>';

describe('jobs', () => {
  const { service, test } = dashboard({ webgl: false });

  test('a running job shows its progress, and can be cancelled', async (page, open) => {
    await open('jobs');
    await page.getByText('No jobs yet').waitFor();
    // Edges converge slowly, so this tolerance keeps it busy.
    const bodies = ['a', 'b'].map((name) => ({ name, shape: { type: 'box', size: [1, 1, 1] } }));
    const { id } = await service.submit(spheres({ name: 'endless', bodies, tolerance: 1e-9 }));
    await page.getByRole('link', { name: 'endless' }).click();
    await page.locator('#plot .curve .marker.provisional').first().waitFor();
    await page
      .locator('.progress')
      .getByText(/\d+%.* left/)
      .waitFor();
    assert.equal(JSON.parse(await download(page, page, 'JSON')).provisional, true);
    await press(page, 'Cancel');
    await page.getByText('The job was cancelled').waitFor();
    assert.equal((await service.call(`/v1/jobs/${id}`)).status, 'cancelled');
    assert.ok(await page.locator('#plot .curve .marker').count());
    await page.reload();
    await page.locator('#plot .curve .marker.provisional').first().waitFor();
    assert.match(String(await download(page, page, 'CSV')), /^sweep,gap,energy/);
    await page.getByRole('link', { name: 'Edit a copy' }).click();
    assert.equal(await page.getByLabel('Tolerance').inputValue(), '1e-9');
  });

  test('names that look like HTML are shown as text', async (page, open) => {
    const spec = spheres({ name: HOSTILE, description: HOSTILE, outputs: ['force'] });
    spec.bodies[1].name = HOSTILE;
    spec.sweep = {
      type: 'poses',
      poses: [3, 4].map((x) => ({
        label: HOSTILE,
        bodies: { [HOSTILE]: { position: [x, 0, 0] } },
      })),
    };
    spec.bodies[1].position = [5, 0, 0];
    const { id } = await service.run(spec);
    const places = [
      ['jobs', '.jobs .name a'],
      [`jobs/${id}`, 'h1'],
      [`jobs/${id}`, '.sliders output'],
      [`new?copy=${id}`, '.item .stack h3'],
    ];
    for (const [address, selector] of places) {
      await open(address);
      await page.locator(selector).getByText(HOSTILE).first().waitFor();
      assert.equal(await page.locator('main img, main b').count(), 0);
    }
    const policy = (await fetch(service.url)).headers.get('Content-Security-Policy');
    assert.match(policy, /default-src 'none'/);
    assert.doesNotMatch(policy, /unsafe|\*/);
  });

  test('a tolerance that is not met is a prominent warning', async (page, open) => {
    const { id, result } = await service.run(
      spheres({ tolerance: 1e-10, limits: { seconds: 0.01 } }),
    );
    await open(`jobs/${id}`);
    const warning = await page
      .locator('.notice.warning')
      .getByText(result.warnings[0].replace('limits.seconds', 'the time limit'))
      .boundingBox();
    assert.ok(warning.y < (await page.locator('#plot').boundingBox()).y);
    await page.getByText('Not converged').first().waitFor();
  });

  test('a value with no error yet has three digits', async (page, open) => {
    const job = await service.run(spheres());
    Object.assign(job.result.points[0], { energy: -0.01234567, error: null, provisional: true });
    await page.route(`**/v1/jobs/${job.id}`, (route) => route.fulfill({ json: job }));
    await open(`jobs/${job.id}`);
    await page.getByRole('cell', { name: '≈ −0.0123', exact: true }).waitFor();
  });

  test('a failed job gives its reason', async (page, open) => {
    // A valid job fails only when the machine does, so the reply is altered on its way.
    const job = await service.run(spheres());
    const error = { title: 'Out of memory', status: 500, detail: 'A worker ran out of memory.' };
    await page.route(`**/v1/jobs/${job.id}`, (route) =>
      route.fulfill({ json: { ...job, status: 'failed', result: null, error } }),
    );
    await open(`jobs/${job.id}`);
    await page.getByRole('alert').getByText(error.detail).waitFor();
    await page.getByText('The job ended before it had any.').waitFor();
  });

  test('the list is paged and filtered, and a deleted job is gone', async (page, open) => {
    const quick = { wavenumbers: [1], discretization: { type: 'uniform', sizes: [1] } };
    const first = await service.run(spheres({ ...quick, name: 'the oldest' }));
    for (let count = 0; count < 20; count++) await service.run(spheres(quick));
    await open('jobs?status=failed');
    await page.getByText('None is failed at present.').waitFor();
    await page.getByLabel('Status').selectOption('done');
    await page.getByRole('link', { name: 'Older' }).waitFor();
    assert.equal(await page.locator('.jobs li').count(), 20);
    await page.getByRole('link', { name: 'Older' }).click();
    const row = page.locator('.jobs li', { hasText: 'the oldest' });
    await press(row, 'Delete');
    await press(page.getByRole('dialog'), 'Delete');
    await row.waitFor({ state: 'detached' });
    await open(`jobs/${first.id}`);
    await page.getByText('Not found').waitFor();
  });
});
