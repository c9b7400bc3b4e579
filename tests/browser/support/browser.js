// Chromium, pointed at a service. The working directory holds the installed playwright-core.

import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join, resolve } from 'node:path';
import { after, before, it } from 'node:test';
import { Service } from './service.js';

const { chromium } = createRequire(resolve('package.json'))('playwright-core');

// Long enough for a program with sanitizers on a busy machine.
const PATIENCE_MILLISECONDS = 120_000;
const QUIET = [
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium() {
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    process.env.PATH.split(delimiter).map((directory) => join(directory, name)),
  );
  const found = candidates.find((path) => existsSync(path));
  assert.ok(found, 'The browser tests need chromium on the PATH.');
  return found;
}

/** Uncaught errors, breaches of the Content-Security-Policy, and requests to other hosts. */
function watchForFaults(page, origin) {
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('console', (message) => {
    const failedRequest = message.text().startsWith('Failed to load resource');
    if (message.type() === 'error' && !failedRequest) faults.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== origin) faults.push(`Request to ${request.url()}`);
  });
  return faults;
}

/**
 * Sets up a suite. Each test gets a fresh page and a function that opens an address in it, and
 * fails if the page had any fault.
 */
export function dashboard({ token, webgl = true } = {}) {
  const service = new Service(token);
  let browser;
  before(async () => {
    await service.start();
    const args = [...QUIET, webgl ? '--enable-unsafe-swiftshader' : '--disable-3d-apis'];
    const executablePath = process.env.CASIMIR_BROWSER || findChromium();
    browser = await chromium.launch({ executablePath, args });
  });
  after(() => Promise.all([browser?.close(), service.close()]));

  const test = (name, body, options = {}) =>
    it(name, async () => {
      const page = await browser.newPage({
        permissions: ['clipboard-read', 'clipboard-write'],
        ...options,
      });
      page.setDefaultTimeout(PATIENCE_MILLISECONDS);
      const faults = watchForFaults(page, service.url);
      try {
        await body(page, (address) => page.goto(`${service.url}/#/${address}`));
      } finally {
        await page.close();
        assert.deepEqual(faults, []);
      }
    });
  return { service, test };
}

export const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();

export const shownJobId = async (page) => {
  await page.waitForURL(/#\/jobs\/./);
  return page.url().match(/#\/jobs\/([^?]+)/)[1];
};

export async function download(page, scope, label) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(scope, label)]);
  return readFileSync(await file.path());
}

export async function dropFile(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

/** Waits until the view of the bodies has something drawn in it. */
export function bodiesDrawn(page) {
  return page.waitForFunction(() => {
    const canvas = document.querySelector('.viewer:not(.blank, .stale) canvas');
    const pixels = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
    return pixels?.filter((value, index) => index % 4 === 3 && value).length > 2000;
  });
}
