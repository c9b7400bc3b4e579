// The form for a new job.

import assert from 'node:assert/strict';
import { press } from './browser.js';

export const part = (page, pointer) => page.locator(`[data-pointer="${pointer}"]`);

export async function draftJson(page) {
  await press(page, 'JSON');
  const job = JSON.parse(await page.getByLabel('The job as JSON').inputValue());
  await press(page, 'Form');
  return job;
}

/** Waits for the service's word on the draft, which must be a cost. */
export async function assertAccepted(page) {
  assert.match(await page.locator('.verdict:not([aria-busy])').innerText(), /^Time\s+≈/);
}
