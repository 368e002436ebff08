import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { captureOf, REQA, REQB } from '../core/analysis/testing/exchanges.ts';
import { toHex } from '../core/hex.ts';
import { periods } from '../core/iso14443/constants.ts';
import { withCrc } from '../core/iso14443/crc.ts';
import { timeAt } from '../core/signal/waveform.ts';
import { button, chooseFile, link, panel, runExample } from './support/steps.ts';
import { expect, test } from './support/test.ts';

const verdict = (page) => page.getByRole('status', { name: 'Verdict of the capture' });
const inView = (page) => page.getByRole('status', { name: 'In view' });
const plot = (page) => page.getByRole('figure', { name: 'Waveform' });
const block = (direction, bytes, delay) => ({ direction, hex: toHex(withCrc('A', bytes)), delay });

function fileOf({ folder }, name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function exported(app, item) {
  await button(app.page, 'Export').click();
  return readFileSync(await app.saved(() => app.page.getByRole('menuitem', { name: item }).click()));
}

test('a dropped capture shows what fails, and zooms from the whole record to single samples', async ({ app }) => {
  const { page } = app;
  const record = captureOf([
    { ...REQA, pausePeriods: 44 },
    { direction: 'picc', hex: '0400', delay: periods(1172) + 0.1e-6 },
    block('pcd', [2, 0, 0xb0, 0, 0, 2]),
    block('picc', [2, 0x61, 0x5b, 0x90, 0], periods(1236) + 0.1e-6),
  ]);
  const rows = Array.from(
    record.samples,
    (volts, n) => `${timeAt(record, n).toExponential(8)},0,${volts.toFixed(3)}\n`,
  );
  await link(page, 'Capture').click();
  await app.look('capture-empty');
  await app.drop(fileOf(app, 'reader <b>.csv', `Time (s),Trigger (V),Coil (V)\n${rows.join('')}`));
  await expect(panel(page, 'Measurements')).toContainText('The record is flat');
  await page.getByLabel('Channel').selectOption('Coil');
  await expect(verdict(page)).toHaveText('Fail');
  await expect(plot(page)).toContainText('ATQA');
  await app.look('capture');

  await button(page, 't1').click();
  await expect(plot(page)).toContainText(/t1.*t2.*t3.*t4/);
  await app.look('capture-pause');
  expect((await exported(app, 'Plot as PNG')).toString('latin1', 1, 4)).toBe('PNG');
  for (let step = 0; step < 4; step++) await button(page, 'Zoom in').click();
  await expect(inView(page)).toHaveText('64 ns, 9 samples');
  await app.look('capture-samples');

  await button(page, 'ATQA').click();
  await expect(inView(page)).toHaveText(/^20\d\.\d µs/);
  await plot(page).hover();
  await page.mouse.wheel(0, -300);
  await expect(inView(page)).toHaveText(/^1\d\d(\.\d)? µs/);
  await panel(page, 'Frames').getByText('APDUs').click();
  await expect(panel(page, 'Frames')).toContainText('00 B0 00 00 02');
  expect(String(await exported(app, 'Frames as CSV'))).toContain('0x0400,ATQA');
});

test('a file without a time base is asked for one, and the limits can be changed', async ({ app }) => {
  const { page } = app;
  const { samples } = captureOf([{ ...REQB, index: 0.09 }]);
  await link(page, 'Capture').click();
  await chooseFile(
    page,
    button(page, 'Choose a file…'),
    fileOf(app, 'volts.txt', Array.from(samples, (volts) => `${volts.toFixed(4)}\n`).join('')),
  );
  await expect(page.getByRole('alert')).toContainText('has no time base');
  await app.look('capture-question');
  await page.getByLabel('Sample rate').fill('125 MS/s');
  await page.keyboard.press('Enter');
  await expect(verdict(page)).toHaveText('Pass');
  await page.getByLabel('Limits').selectOption('epassport');
  await expect(page.getByRole('alert')).toContainText(/Modulation index is [89]\.\d+ %; the limit is 10 % to 14 %/);
  await button(page, 'Fall time tf').click();
  await expect(plot(page)).toContainText('tf');
  await app.look('capture-edge');

  await chooseFile(page, button(page, 'Open…'), fileOf(app, 'long.csv', Buffer.alloc(2 ** 27, '0.5\n')));
  await button(page, 'Cancel').click();
  await expect(button(page, 'Choose a file…')).toBeVisible();
});

test('a verdict leads to its stored capture, which is marked as simulated', async ({ app }) => {
  const { page } = app;
  await runExample(page, { caseIds: ['M.4.3.1'], faults: [/pause lasts too long/] });
  await link(page, 'Open the capture').click();
  await expect(page.getByRole('row', { name: /^t1 / })).toContainText('Fail');
  await expect(page.getByText('SIMULATED', { exact: true })).toBeVisible();
  await app.look('capture-stored');
  await page.getByRole('link', { name: /^Verdicts of campaign/ }).click();
  await expect(panel(page, 'Cases')).toBeVisible();
});
