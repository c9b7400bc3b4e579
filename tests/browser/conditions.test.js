// A token, an outage, no WebGL, no pointer, and a narrow dark screen.

import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { dashboard, press, shownJobId } from './support/browser.js';
import { spheres } from './support/service.js';

const TOKEN = 'a-token-for-this-test';

async function enterToken(page, token) {
  await page.getByLabel('Token', { exact: true }).fill(token);
  await page.keyboard.press('Enter');
}

describe('a service with a token, in a browser without WebGL', () => {
  const { service, test } = dashboard({ token: TOKEN, webgl: false });

  test('the token is asked for until it is right, and is not copied', async (page, open) => {
    await open('new');
    await press(page, 'Not now');
    await press(page, 'Enter the token');
    await enterToken(page, 'wrong');
    await page.getByText('The service refused the last token.').waitFor();
    await enterToken(page, TOKEN);
    await page.getByText('Memory', { exact: true }).waitFor();
    await page.reload();
    await press(page, 'Copy as curl');
    await page.getByText('Copied the curl command.').waitFor();
    const command = await page.evaluate(() => navigator.clipboard.readText());
    assert.ok(command.includes('Bearer $CASIMIR_TOKEN') && !command.includes(TOKEN));
  });

  test('an outage is announced, and a job submitted during it arrives once', async (page, open) => {
    await open('new');
    await enterToken(page, TOKEN);
    await page.getByLabel('Job name').fill('patient');
    await page.getByLabel('Tolerance').fill('0.05');
    await service.stop();
    await press(page, 'Run job');
    const banner = page.getByText('The service cannot be reached.');
    await banner.waitFor();
    await service.start();
    await page.locator('.page-header .badge.done').waitFor();
    assert.ok(await banner.isHidden());
    const { jobs } = await service.call('/v1/jobs');
    assert.equal(jobs.filter(({ name }) => name === 'patient').length, 1);

    await page.getByText('No 3D view').waitFor();
    assert.equal(await page.locator('#plot .marker').count(), 6);
  });

  test('the keyboard alone runs an example', async (page, open) => {
    await open('');
    await enterToken(page, TOKEN);
    await page.getByRole('heading', { name: 'In the laboratory' }).waitFor();
    const focused = () => page.evaluate(() => document.activeElement.getAttribute('aria-label'));
    for (let tabs = 0; !(await focused())?.startsWith('Run '); tabs++) {
      assert.ok(tabs < 15);
      await page.keyboard.press('Tab');
    }
    await page.keyboard.press('Enter');
    await service.call(`/v1/jobs/${await shownJobId(page)}`, 'DELETE');
  });

  const phone = { viewport: { width: 360, height: 740 }, colorScheme: 'dark' };
  test(
    'every view fits a phone, and follows its dark theme',
    async (page, open) => {
      const { id } = await service.run(
        spheres({ name: 'w'.repeat(80), outputs: ['force', 'torque'], length_unit: 'nm' }),
      );
      await open('jobs');
      await enterToken(page, TOKEN);
      const views = [
        ['', '.example'],
        ['new?example=poses', '.facts'],
        ['jobs', '.jobs'],
        [`jobs/${id}`, '.marker'],
        ['meshes', '.empty'],
        ['about', 'table'],
      ];
      for (const [address, selector] of views) {
        await open(address);
        await page.locator(selector).first().waitFor();
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, address);
        const cutOff = (tables) => tables.filter((one) => one.scrollWidth > one.clientWidth).length;
        assert.equal(await page.locator('.table').evaluateAll(cutOff), 0, address);
        if (!address) {
          const unfolded = await page.locator('.gallery[open] h2').allInnerTexts();
          assert.deepEqual(unfolded, ['In the laboratory']);
        }
      }
      const scheme = () =>
        page.evaluate(() => getComputedStyle(document.documentElement).colorScheme);
      assert.equal(await scheme(), 'dark');
      await press(page, 'Switch between light and dark');
      await page.reload();
      assert.equal(await scheme(), 'light');
    },
    phone,
  );
});
