import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import type { TestContext } from 'vitest';

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** A page in a real browser, for the running test. Without a browser the test is skipped, except in CI. */
export async function openBrowserPage({ skip, onTestFinished }: TestContext) {
  const executablePath = findChromium();
  if (!executablePath) {
    if (process.env.CI === 'true') throw new Error('CI needs Chromium on the PATH.');
    console.warn('Skipping a browser test: there is no Chromium on the PATH.');
    skip('no Chromium on the PATH');
  }
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(60_000);
  return page;
}
