import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { card, framesOf, linesOf, SESSION } from '../core/iso7816/testing/lines.ts';
import { sigrokFiles, zipOf } from '../drivers/files/testing/logic-writers.ts';
import { cardbench } from '../testing/cli.ts';
import {
  button,
  campaignVerdict,
  chooseCases,
  declareExample,
  goToBench,
  link,
  panel,
  runExample,
  runToResults,
  signWithNewKey,
} from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('a card that does not repeat its block, from its ICS to a signed report', async ({ app }) => {
  const { page } = app;
  await declareExample(page, 'contact-card');
  await page.getByRole('button', { name: /Declarations$/ }).click();
  const apdu = page.getByRole('textbox', { name: 'APDU' }).first();
  await apdu.fill('00 A4 00 0C 02 3F');
  await expect(apdu).toHaveAccessibleDescription(/does not fit its Lc/);
  await app.look('contact-card-declarations');
  await apdu.fill('00 A4 00 0C 02 3F 00');

  await chooseCases(page, ['5.3', '6.2', '7.3.8']);
  await goToBench(page);
  await page.getByRole('checkbox', { name: /does not repeat an I-block/ }).check();
  await button(page, 'Start the campaign').click();
  await runToResults(page);
  await expect(campaignVerdict(page)).toHaveText('Fail');
  await expect(panel(page, 'Expected against received')).toContainText('I-block with N(S) = 0');
  await expect(page.getByRole('table', { name: 'Frames' })).toContainText('PPS response');
  await app.look('contact-card-trace');

  const pdf = await signWithNewKey(app);
  expect(cardbench(['verify', pdf, '--json']).json).toMatchObject({ intact: true, verdict: 'fail' });
});

test('the operator is shown each contact in turn', async ({ app }) => {
  const { page } = app;
  await declareExample(page, 'contact-card');
  await chooseCases(page, ['5.1']);
  await goToBench(page);
  await page.getByRole('radio', { name: /Manual bench/ }).click();
  await button(page, 'Start the campaign').click();
  await button(page, /^Done/).click();
  for (const question of ['Does metal cover all of the minimum area C1?', 'Is C1 isolated']) {
    await expect(page.getByText(question)).toBeVisible();
    await button(page, /^Yes/).click();
  }
  await expect(page.getByRole('img', { name: /with C2 marked/ })).toBeVisible();
  await app.look('contact-card-inspection');
});

test('a reader with a glitch in its clock fails against a recalled limit', async ({ app }) => {
  const { page } = app;
  await runExample(page, { planId: 'contact-reader', caseIds: ['8.4', '9.3.6'], faults: [/One clock cycle in 50/] });
  await expect(campaignVerdict(page)).toHaveText('Fail');
  await expect(page.getByRole('row', { name: /CLK duty cycle/ }).last()).toContainText('40 % to 60 %*');
  await expect(page.getByText(/recalled/i).first()).toBeVisible();
  await app.look('contact-reader-clock');
  await page.getByRole('link', { name: /^CLK, work/i }).click();
  await expect(page.getByRole('figure', { name: 'Waveform' })).toContainText('Amplitude');
  await app.look('contact-reader-capture');
});

test('a logic analyser’s recording shows its lines, characters and commands', async ({ app }) => {
  const { page } = app;
  const lines = linesOf(framesOf(SESSION.with(7, card('9000', { spacing: 11.5 }))), { sampleInterval: 1 / 8e6 });
  const path = join(app.folder, 'card.sr');
  writeFileSync(path, await zipOf(sigrokFiles({ D0: lines.io, D1: lines.rst, D2: lines.clk }, lines)));
  await link(page, 'Capture').click();
  await app.drop(path);
  await expect(page.getByRole('status', { name: 'Verdict of the capture' })).toHaveText('Fail');
  await expect(panel(page, 'Measurements')).toContainText(/spacing \(card\) is 11.5/);
  await page.getByLabel('Channel of RST').selectOption('D1');
  await expect(panel(page, 'Frames')).toContainText('RST low for 500 cycles');
  const plot = page.getByRole('figure', { name: 'Contacts' });
  await expect(plot).toContainText('PPS request');
  await app.look('contact-capture');

  await panel(page, 'Frames').getByText('APDUs').click();
  await button(page, 'SELECT').click();
  await expect(plot).toContainText('3F');
  await app.look('contact-capture-command');
});
