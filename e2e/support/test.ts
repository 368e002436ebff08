import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import axe from 'axe-core';
import { electronRuntime, launchBrowser, launchInBrowser, launchInElectron } from './launch.ts';

export { expect };

/** With CARDBENCH_SHOTS set to a folder, each `look` leaves four pictures there: light and dark, small and large, and its PDF. */
async function photograph(page, name, pdf) {
  const folder = process.env.CARDBENCH_SHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  if (pdf) copyFileSync(pdf, join(folder, `${name}.pdf`));
  for (const [width, height] of [
    [1920, 1080],
    [1366, 768],
  ]) {
    await page.setViewportSize({ width, height });
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      await page.waitForTimeout(600);
      await page.screenshot({ path: join(folder, `${name}-${colorScheme}-${width}.png`) });
    }
  }
}

/** Checks the screen as it stands: no serious accessibility violation, and nothing wider than the window. */
async function look(page, name, pdf) {
  await photograph(page, name, pdf);
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const violations = await page.evaluate(
    async () => (await window.axe.run({ resultTypes: ['violations'] })).violations,
  );
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
    name,
  ).toEqual([]);
  const overflowing = await page.$$eval('main, .panel', (boxes) =>
    boxes.filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.ariaLabel ?? box.tagName),
  );
  expect(overflowing, `${name} scrolls sideways`).toEqual([]);
}

async function drop(page, paths) {
  const files = paths.map((path) => ({ name: basename(path), base64: readFileSync(path).toString('base64') }));
  await page.evaluate((dropped) => {
    const dataTransfer = new DataTransfer();
    for (const { name, base64 } of dropped)
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, files);
}

/** `app` is the workbench on an empty store. A journey fails if anything reaches the console. */
export const test = base.extend({
  sharedBrowser: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const browser = electronRuntime() ? undefined : await launchBrowser();
      await use(browser);
      await browser?.close();
    },
    { scope: 'worker' },
  ],

  app: async ({ sharedBrowser }, use, testInfo) => {
    const folder = mkdtempSync(join(tmpdir(), 'cardbench jóurney '));
    const complaints = [];
    let current = null;
    async function start() {
      current = await (sharedBrowser ? launchInBrowser(sharedBrowser, folder) : launchInElectron(folder));
      current.page.setDefaultTimeout(30_000);
      current.page.on('pageerror', (error) => complaints.push(error.message));
      current.page.on(
        'console',
        (message) => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()),
      );
      await current.open();
      return current.page;
    }
    await start();
    await use({
      folder,
      store: join(folder, 'store'),
      get page() {
        return current.page;
      },
      /** The path of the file that `act` makes the window save. */
      saved: (act) => current.saved(act),
      look: (name, pdf) => look(current.page, name, pdf),
      drop: (...paths) => drop(current.page, paths),
      restart: () => current.close().then(start),
    });
    if (testInfo.status !== 'passed') await current.page.screenshot({ path: testInfo.outputPath('failure.png') });
    await current.close();
    rmSync(folder, { recursive: true, force: true });
    expect(complaints, 'the console').toEqual([]);
  },
});
