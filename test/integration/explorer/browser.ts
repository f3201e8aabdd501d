import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

const executablePath = process.env
  .PATH!.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
const browser: Browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });

afterAll(() => browser.close());

/** A fresh tab. The test fails on any console error that it has not taken, or any request elsewhere. */
export async function visit(url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const errors: string[] = [];
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()),
  );
  page.on('pageerror', (error) => errors.push(String(error)));
  page.on('dialog', (dialog) => errors.push(`a dialog: ${dialog.message()}`));
  await context.route(
    ({ origin }) => origin !== new URL(url).origin,
    (route) => (errors.push(`a request to ${route.request().url()}`), route.abort()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url);

  const settled = async () => {
    await page.locator('main h1, main .notice:not(.loading)').first().waitFor();
    await page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
  };
  await settled();
  return {
    page,
    errors,
    settled,
    /** The text of each link that starts an item of a list. */
    links: (list: string) =>
      page
        .getByRole('list', { name: list, exact: true })
        .getByRole('listitem')
        .evaluateAll((items) => items.map((item) => item.querySelector('a')?.textContent)),
  };
}
