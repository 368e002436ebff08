import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scopeFile } from './support/scope-file.ts';
import {
  button,
  campaignVerdict,
  chooseCases,
  chooseFile,
  declareExample,
  goToBench,
  link,
  narrowDeclarations,
  panel,
  workByKeyboard,
} from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('captures imported on the manual bench are judged, and a bad file is named', async ({ app }) => {
  const { page, folder } = app;
  await declareExample(page);
  await narrowDeclarations(page);
  await chooseCases(page, ['M.4.3.1']);
  await goToBench(page);
  await page.getByRole('radio', { name: /Manual bench/ }).click();
  await button(page, 'Start the campaign').click();
  await workByKeyboard(page, /^Place the Reference PICC at A1/);
  await app.look('run-instruction');
  await workByKeyboard(page, /^Capture a Type A command at 106/);

  writeFileSync(join(folder, 'empty.csv'), '');
  await chooseFile(page, button(page, 'Import file'), join(folder, 'empty.csv'));
  await expect(page.getByRole('alert')).toContainText('empty');
  await chooseFile(page, button(page, 'Import file'), await scopeFile(folder, 'long.csv', ['long-pause'], 106));
  const latest = panel(page, 'Last measurement');
  await expect(latest).toContainText('Fail');
  for (const marker of ['t1', 't2', 't3', 't4'])
    await expect(latest.locator('.annotation', { hasText: marker })).toBeVisible();
  await app.look('run-waveform');

  await workByKeyboard(page, /^Capture a Type A command at 424/);
  await app.drop(await scopeFile(folder, 'good.csv', [], 424));
  await expect(latest).toContainText('Pass');

  await link(page, 'Results').click();
  await expect(campaignVerdict(page)).toHaveText('Fail');
  await expect(page.getByText('Imported from a file: long.csv')).toBeVisible();
  await expect(page.getByText('SIMULATED', { exact: true })).toBeHidden();
  await app.look('results-waveform');
  await link(page, 'Open the capture').click();
  await expect(page.getByText('REQA').first()).toBeVisible();
});
