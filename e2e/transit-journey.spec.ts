import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cardbench } from '../testing/cli.ts';
import { button, campaignVerdict, chooseFile, link, panel, runExample, signWithNewKey } from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('a gate is timed at example positions, and the laboratory enters a case of its own', async ({ app }) => {
  const { page } = app;
  await runExample(page, { planId: 'transit-reader', caseIds: ['TC_PCD_D_TADT', 'TC_PCD_D_PRO'] });
  await expect(campaignVerdict(page)).toHaveText('Not complete');
  await expect(page.getByText(/^Test positions: EXAMPLE values/)).toBeVisible();
  await panel(page, 'Cases').getByText('Type A detection time').click();
  await expect(page.getByText('Average', { exact: true })).toBeVisible();
  await app.look('transit-detection');

  await panel(page, 'Cases').getByText('Management of proprietary protocols').click();
  await button(page, 'Enter the test…').click();
  const log = join(app.folder, 'gate log.txt');
  writeFileSync(log, 'REQA REQB');
  await chooseFile(page, button(page, 'Attach files'), log);
  await page.getByLabel('Procedure').fill('Work instruction 12, with a card of a proprietary protocol in A1.');
  await page.getByLabel('Criteria').fill('The gate goes on polling for Types A and B.');
  await page.getByLabel('Evidence').fill('It polled for both types throughout.');
  await button(page, 'Record the entry').click();
  await expect(page.getByText('Choose pass, fail or inconclusive.')).toBeVisible();
  await page.getByRole('radio', { name: 'Pass' }).check();
  await app.look('transit-entry');
  await button(page, 'Record the entry').click();
  await expect(campaignVerdict(page)).toHaveText('Pass');
  expect(readFileSync(await app.saved(() => button(page, 'gate log.txt').click()), 'utf8')).toBe('REQA REQB');

  const pdf = await signWithNewKey(app);
  expect(cardbench(['verify', pdf, '--json']).json).toMatchObject({ intact: true, verdict: 'pass' });
});

test('the laboratory enters a position, and campaigns then use it', async ({ app }) => {
  const { page } = app;
  await link(page, 'Laboratory').click();
  await link(page, 'Plan values').click();
  await page.getByLabel('Taken from').fill('Our copy of part 1');
  await page.getByRole('combobox', { name: 'Position' }).selectOption('A1');
  for (const [axis, mm] of Object.entries({ x: '0', y: '0', z: '4,5' }))
    await page.getByRole('textbox', { name: axis, exact: true }).fill(mm);
  await expect(page.getByRole('img', { name: 'From above, at a height of 4.5 mm' })).toBeVisible();
  await button(page, 'Save the values').click();
  await expect(page.getByText(/^Entered by the laboratory on/)).toBeVisible();
  await app.look('transit-values');

  await runExample(page, { planId: 'transit-reader', caseIds: ['TC_PCD_D_AFI', 'PCD.WAVE-B'] });
  await expect(campaignVerdict(page)).toHaveText('Blocked');
  await expect(page.getByText(/has not entered the coordinates of B1/)).toBeVisible();
  await panel(page, 'Cases').getByText('AFI value').click();
  await expect(page.getByText('A1 at 4.5 mm').first()).toBeVisible();
});

test('a travel card that minds RFU bits fails, and its lab-defined case stays open', async ({ app }) => {
  const { page } = app;
  const caseIds = ['TC_PICC_D_RFU', 'TC_PICC_D_RAMP'];
  await runExample(page, { planId: 'transit-card', caseIds, faults: ['drops REQB and ATTRIB'] });
  await expect(campaignVerdict(page)).toHaveText('Fail');
  await expect(page.getByText(/REQB with b8 to b6 of PARAM set, frame 2: expected ATQB/).first()).toBeVisible();
  await panel(page, 'Cases').getByText('Field ramp-ups').click();
  await expect(page.getByText(/^Open: the laboratory has yet to enter/)).toBeVisible();
  await app.look('transit-card');
});
