import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { examplePath } from '../main/paths.ts';
import { cardbench } from '../testing/cli.ts';
import {
  button,
  campaignVerdict,
  chooseCases,
  declareExample,
  goToBench,
  link,
  panel,
  runToResults,
  signWithNewKey,
} from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('a passport that fades with heat, from its ICS to a signed report', async ({ app }) => {
  const { page } = app;
  await declareExample(page, 'epassport-chip');
  await page.getByRole('button', { name: /Declarations$/ }).click();
  const mrz = page.getByRole('textbox', { name: 'MRZ', exact: true }).first();
  const typed = await mrz.inputValue();
  await mrz.fill(typed.replace('900101', '900102'));
  await expect(mrz).toHaveAccessibleDescription(/check digit of the date of birth/);
  await app.look('chip-declarations');
  await mrz.fill(typed);

  await chooseCases(page, ['L.3.1', 'L.4.1', 'L.6.4.4', 'L.8.1.1']);
  await goToBench(page);
  await page.getByRole('checkbox', { name: /fades with heat/ }).check();
  await button(page, 'Start the campaign').click();
  await runToResults(page);
  await expect(campaignVerdict(page)).toHaveText('Fail');
  await expect(panel(page, /^L.4.1/)).toContainText('P-1: 18 of 20');
  await expect(panel(page, /^L.4.1/)).toContainText('30/H^1.2');
  await app.look('chip-load-modulation');

  await panel(page, 'Cases').getByText('Application functionality check').click();
  await expect(page.getByText(/Chain: leads to a country certificate/)).toBeVisible();
  await expect(page.locator('body')).not.toContainText(typed.slice(0, 9));
  await app.look('chip-function-check');

  const pdf = await signWithNewKey(app);
  expect(cardbench(['verify', pdf, '--json']).json).toMatchObject({ intact: true, verdict: 'fail' });
});

test('the operator is guided from one ESD zone to the next', async ({ app }) => {
  const simulated = ['chamber', 'positioner', 'cardLink'].map((role) => [role, { driver: 'simulator' }]);
  const roles = { ...Object.fromEntries(simulated), esdSimulator: { driver: 'operator' } };
  const bench = join(app.folder, 'bench.json');
  writeFileSync(bench, JSON.stringify({ format: 'cardbench-bench', version: 1, name: 'Mixed', roles }));
  const ics = examplePath('epassport-chip.ics.json');
  cardbench(['run', 'epassport-chip', '--ics', ics, '--bench', bench, '--case', 'L.3.2', '--data', app.store]);

  const page = await app.restart();
  await panel(page, 'List of campaigns').getByRole('link').click();
  await link(page, 'Run').click();
  await button(page, /^(Start|Resume|Go on|Continue)/).click();
  for (const point of [1, 2]) {
    await expect(page.getByText(`Discharge +6 kV on point ${point} of 117`)).toBeVisible();
    await button(page, /^Done/).click();
  }
  await expect(page.getByRole('img', { name: 'The sample, with point 3 marked' })).toBeVisible();
  await app.look('chip-esd');
});
