import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cardbench } from '../testing/cli.ts';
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
  runExample,
  signWithNewKey,
  workByKeyboard,
} from './support/steps.ts';
import { expect, test } from './support/test.ts';

const PASSWORD = 'long enough';

async function addAccount(page, name, role) {
  await button(page, 'Add an account').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill(name);
  for (const each of ['Operator', 'Reviewer', 'Administrator'])
    await dialog.getByLabel(each).setChecked(role.includes(each));
  await dialog.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await dialog.getByLabel('The same again').fill(PASSWORD);
  await button(page, 'Save the account').click();
  await expect(page.getByRole('cell', { name, exact: true })).toBeVisible();
}

async function changeOver(page, from, to) {
  await button(page, from).click();
  await page.getByRole('menuitem', { name: 'Sign out' }).click();
  await page.getByLabel('Name').fill(to);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await page.keyboard.press('Enter');
  await expect(button(page, to)).toBeVisible();
}

test('from operator to reviewer to signed report to amendment', async ({ app }) => {
  test.slow();
  const { page, folder } = app;
  const picture = join(folder, 'picture.png');
  await page.screenshot({ path: picture, clip: { x: 0, y: 0, width: 140, height: 47 } });

  await link(page, 'Laboratory').click();
  await page.getByLabel('Name').fill('Prüflabor Łódź');
  await page.getByLabel('Address').fill('ul. Piotrkowska 1\nŁódź');
  await page.getByLabel('Accreditation').fill('Example Body, no. 123');
  await page.getByLabel('Report numbers').fill('../TR/{nnn}');
  await chooseFile(page, button(page, 'Choose a logo'), picture);
  await expect(page.getByRole('img', { name: /logo/ })).toBeVisible();
  await button(page, 'Save the profile').click();
  await expect(page.getByText('Saved.')).toBeVisible();
  await app.look('lab-profile');
  await link(page, 'Uncertainty').click();
  await page.getByLabel('Quantity').selectOption('Every quantity in V');
  await page.getByLabel('Source').fill('Voltmeter');
  await page.getByLabel('Size, ±').fill('20');
  await button(page, 'Add to the budget').click();
  await expect(page.getByRole('cell', { name: '± 20 mV' })).toBeVisible();
  await app.look('lab-uncertainty');
  await link(page, 'People').click();
  await addAccount(page, 'QA account', 'Administrator, Reviewer');
  await addAccount(page, 'Bench account', 'Operator');
  await changeOver(page, 'QA account', 'Bench account');

  await declareExample(page);
  await narrowDeclarations(page);
  await chooseCases(page, ['M.4.1']);
  await goToBench(page);
  await page.getByLabel('Purpose').selectOption('Accredited');
  await page.getByLabel('Decision rule').selectOption('Guarded acceptance');
  await page.getByRole('radio', { name: /Manual bench/ }).click();
  for (const due of await page.getByLabel(/Calibration due/).all()) await due.fill('2099-01-01');
  await app.look('bench-manual');
  await button(page, 'Start the campaign').click();
  await workByKeyboard(page);
  await expect(campaignVerdict(page)).toHaveText('Pass');

  await link(page, 'Records').click();
  const obstacles = page.getByRole('list', { name: 'Obstacles' }).getByRole('listitem');
  await expect(obstacles).toHaveText([/environment .* is not recorded/, /is assumed/, /not approved/]);
  await chooseFile(page, button(page, 'Add photos'), picture);
  await expect(page.getByRole('img', { name: /^Photo 1/ })).toBeVisible();
  await button(page, 'Submit for review').click();
  await expect(button(page, 'Approve')).toBeDisabled();
  await app.look('records');

  await changeOver(page, 'Bench account', 'QA account');
  await button(page, 'Approve').click();
  await expect(page.getByRole('alert')).toContainText('cannot be approved yet');
  await button(page, 'Send back…').click();
  await page.getByLabel('Cases').first().click();
  await page.getByRole('option', { name: /M\.4\.1/ }).click();
  await page.getByLabel('Comment on M.4.1').fill('The room is not recorded.');
  await button(page, 'Send back').click();
  await link(page, 'Open the limits').click();
  await app.look('lab-limits');
  await button(page, /^Review Reference PICC set voltage/).click();
  await page.getByLabel('Checked against').fill('Procedure 7, section 2');
  await app.look('lab-ruling');
  await button(page, 'Confirm these values').click();
  await expect(page.getByText(/Confirmed by QA account/)).toBeVisible();
  await page.goBack();

  await changeOver(page, 'QA account', 'Bench account');
  await expect(panel(page, 'Review')).toContainText('M.4.1: The room is not recorded.');
  await page.getByLabel('Temperature').fill('22,5');
  await page.getByLabel('Relative humidity').fill('45');
  await button(page, 'Record').click();
  await expect(obstacles).toHaveCount(1);
  await button(page, 'Submit for review').click();
  await changeOver(page, 'Bench account', 'QA account');
  await button(page, 'Approve').click();
  await expect(page.getByText('Nothing stands in the way')).toBeVisible();

  const first = await signWithNewKey(app);
  expect(basename(first)).toBe('_TR_001.pdf');
  await page.getByLabel('Reason for the amendment').fill('The place of testing was missing.');
  await page.getByLabel('Place of testing').fill('Hall 2');
  await button(page, 'Sign the amendment…').click();
  await page.getByLabel('Passphrase', { exact: true }).fill('correct horse');
  const second = await app.saved(() => button(page, 'Sign').click());
  expect(cardbench(['verify', second, '--json']).json).toMatchObject({
    number: '../TR/002',
    amends: '../TR/001',
    purpose: 'accredited',
    verdict: 'pass',
    simulated: false,
  });
  await expect(page.getByRole('img', { name: 'Page 1' })).toBeVisible();
  await app.look('report-amended', second);

  await button(page, 'Export').click();
  const bundle = await app.saved(() => page.getByRole('menuitem', { name: /^Bundle/ }).click());
  await app.drop(first, bundle);
  await expect(page.getByText('The bundle bears the report out.')).toBeVisible();
  await expect(page.getByText('It has been replaced by report ../TR/002.')).toBeVisible();
  await app.look('verify-bundle');
  writeFileSync(first, Buffer.concat([readFileSync(first), Buffer.from(' ')]));
  await app.drop(first);
  await expect(page.getByRole('alert')).toContainText('Not intact');

  await link(page, 'Laboratory').click();
  await link(page, 'Audit trail').click();
  await expect(page.getByText('Issued report ../TR/002')).toBeVisible();
  await app.look('lab-audit');
  await link(page, 'Store').click();
  await button(page, 'Examine the store').click();
  await expect(page.getByText(/^The store is sound/)).toBeVisible();
  const backup = await app.saved(() => button(page, 'Save a backup').click());
  expect(cardbench(['restore', backup, '--data', join(folder, 'restored'), '--json']).json).toMatchObject({
    sound: true,
    campaigns: 1,
  });
});

test('two campaigns are found and compared', async ({ app }) => {
  const { page } = app;
  await runExample(page, { caseIds: ['M.4.1'], faults: [/corner/] });
  await runExample(page, { caseIds: ['M.4.1'] });
  await link(page, 'Campaigns').click();
  const rows = panel(page, 'List of campaigns').getByRole('checkbox');
  await page.getByLabel('Verdict').selectOption('Fail');
  await expect(rows).toHaveCount(1);
  await page.getByLabel('Verdict').selectOption('Any');
  await expect(rows).toHaveCount(2);
  for (const row of await rows.all()) await row.check();
  await app.look('campaigns-full');
  await button(page, 'Compare two').click();
  await expect(page.getByRole('row', { name: /M\.4\.1/ })).toContainText(/Fail\s*Pass/);
  await expect(page.getByRole('row', { name: /Hmin/ })).toContainText(/−\d.*\+\d.*\+\d/);
  await app.look('compare');
});
