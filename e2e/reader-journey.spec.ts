import { readFileSync } from 'node:fs';
import { cardbench } from '../testing/cli.ts';
import {
  button,
  campaignVerdict,
  chooseCases,
  chooseFile,
  declareExample,
  goToBench,
  link,
  panel,
  runExample,
  runToResults,
  signWithNewKey,
} from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('from an empty ICS to a signed report on the simulated bench', async ({ app }) => {
  const { page } = app;
  await expect(page.getByText('Try the simulated bench')).toBeVisible();
  await app.look('welcome');
  await button(page, /^Start a campaign/).click();

  await button(page, 'Next').click();
  await expect(page.getByLabel('Company')).toHaveAccessibleDescription(/Required/);
  await app.look('ics-mistakes');
  await page.getByLabel('Company').fill('Prüflabor Łódź');
  await page.getByLabel('Address').fill('ul. Piotrkowska 1\nŁódź');
  await page.getByLabel('Product name').fill('Gate <b>reader</b>');
  await page.getByLabel('Serial number').fill('SN-7');
  await button(page, 'Next').click();

  const follows = panel(page, 'What follows');
  await page.getByLabel('Plaintext').check();
  await page.getByRole('radio', { name: /^1:/ }).check();
  await expect(follows).toContainText('20 positions');
  await app.look('ics-declarations');
  await page.getByRole('radio', { name: /^99:/ }).check();
  await expect(follows).toContainText('15 positions');
  await page.getByRole('radio', { name: /^2:/ }).check();
  await page.getByLabel('Zmax').fill('12,5');
  await expect(follows).toContainText('15 positions, at heights of 0, 7.5, 12.5 mm');

  const ics = await app.saved(() => button(page, 'Save ICS').click());
  expect(JSON.parse(readFileSync(ics, 'utf8')).applicant.name).toBe('Prüflabor Łódź');
  await page.getByLabel('Zmax').fill('');
  await expect(follows).toContainText('10 positions');
  await chooseFile(page, button(page, 'Load ICS'), ics);
  await expect(page.getByLabel('Zmax')).toHaveValue('12.5');

  await chooseCases(page, ['M.4.1']);
  await goToBench(page);
  await app.look('bench');
  await button(page, 'Start the campaign').click();
  await expect(panel(page, 'Last measurement')).toContainText('Margin');
  await button(page, 'Pause').click();
  await expect(page.getByText('Paused.')).toBeVisible();
  await app.look('run-paused');
  await page.keyboard.press('Enter');
  await runToResults(page);
  await expect(campaignVerdict(page)).toHaveText('Pass');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Gate <b>reader</b>');
  await expect(page.getByText('SIMULATED', { exact: true })).toBeVisible();
  await app.look('results');

  await link(page, 'Report').click();
  await expect(page.getByRole('img', { name: 'Page 1' })).toBeVisible();
  await app.look('report');
  const pdf = await signWithNewKey(app, 'Prüflabor Łódź');
  expect(cardbench(['verify', pdf, '--json']).json).toMatchObject({
    intact: true,
    signer: 'Prüflabor Łódź',
    verdict: 'pass',
  });
  await app.drop(pdf);
  await expect(page.getByText(/^Intact/)).toBeVisible();
  await app.look('verify');
});

test('a weak corner fails at that corner alone', async ({ app }) => {
  const { page } = app;
  await runExample(page, { caseIds: ['M.4.1'], faults: [/corner/] });
  await expect(campaignVerdict(page)).toHaveText('Fail');
  const failed = await page
    .getByRole('button', { name: /mm: Fail$/ })
    .evaluateAll((points) => points.map((point) => point.ariaLabel));
  expect(failed.length).toBeGreaterThan(0);
  for (const label of failed) expect(label).toMatch(/^A4/);
  await app.look('results-failed');
  await page
    .getByRole('button', { name: /^A1.*Pass$/ })
    .first()
    .click();
  await expect(page.getByRole('region').last()).toContainText('A1 at 0 mm');
});

test('skip, repeat, abort, and a restart that loses nothing', async ({ app }) => {
  let { page } = app;
  await declareExample(page);
  await chooseCases(page, ['M.4.1']);
  await goToBench(page);
  await button(page, 'Start the campaign').click();
  await page.getByLabel('Pace of the simulation').selectOption('Slow');
  await expect(panel(page, 'Last measurement')).toContainText('Margin');
  await button(page, 'Skip…').click();
  await page.getByLabel('Reason').fill('The spacer is broken');
  await button(page, 'Skip').click();
  await expect(page.getByRole('dialog')).toBeHidden();
  await button(page, 'Abort…').click();
  await button(page, 'Abort').click();
  await expect(page.getByText('The campaign was aborted.')).toBeVisible();
  const left = await page.getByText(/steps left\./).textContent();

  page = await app.restart();
  await expect(panel(page, 'List of campaigns')).toContainText('Aborted');
  await app.look('campaigns');
  await panel(page, 'List of campaigns').getByRole('link').click();
  await link(page, 'Run').click();
  await expect(page.getByText(left)).toBeVisible();
  await page.keyboard.press('Enter');
  await runToResults(page);
  await expect(page.getByText('Skipped: The spacer is broken')).toBeVisible();
  await expect(campaignVerdict(page)).not.toHaveText('Pass');

  await button(page, 'Repeat this step').click();
  await expect(campaignVerdict(page)).toHaveText('Pass');
});
