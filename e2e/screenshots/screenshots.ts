// Makes the pictures of the manual, in docs/images.
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../main/paths.ts';
import { scopeFile } from '../support/scope-file.ts';
import {
  button,
  chooseCases,
  declareExample,
  goToBench,
  link,
  narrowDeclarations,
  panel,
  runToResults,
  signWithNewKey,
  workByKeyboard,
} from '../support/steps.ts';
import { expect, test } from '../support/test.ts';

async function shoot(page, name) {
  await page.mouse.move(0, 0);
  await page.waitForTimeout(1000);
  await page.screenshot({ path: join(PACKAGE_ROOT, 'docs', 'images', `${name}.png`) });
}

test('a simulated campaign', async ({ app }) => {
  const { page } = app;
  await link(page, 'Laboratory').click();
  await page.getByLabel('Name').fill('Example Laboratory');
  await page.getByLabel('Address').fill('2 Example Road\nExampletown');
  await button(page, 'Save the profile').click();
  await declareExample(page);
  await page.getByRole('button', { name: /Declarations$/ }).click();
  await page.getByRole('radio', { name: /^1:/ }).check();
  await shoot(page, 'wizard');
  await page.getByRole('radio', { name: /^2:/ }).check();
  await chooseCases(page, ['M.4.1', 'M.4.3.1', 'M.5.2', 'M.6.4.1']);
  await goToBench(page);
  await page.getByRole('checkbox', { name: /corner/ }).check();
  await button(page, 'Start the campaign').click();
  await runToResults(page);
  await shoot(page, 'results');
  await signWithNewKey(app);
  await expect(page.getByRole('img', { name: 'Page 1' })).toBeVisible();
  await shoot(page, 'report');
});

test('the Run screen', async ({ app }) => {
  const { page } = app;
  await declareExample(page);
  await page.getByRole('button', { name: /Declarations$/ }).click();
  await page.getByRole('radio', { name: /^1:/ }).check();
  await chooseCases(page, ['M.4.3.1']);
  await goToBench(page);
  await button(page, 'Start the campaign').click();
  await expect(page.getByText(/^2\d of \d+$/)).toBeVisible();
  await page.getByLabel('Pace of the simulation').selectOption('Slow');
  await expect(panel(page, 'Last measurement')).not.toContainText('106 kbit/s');
  await page.waitForFunction(() =>
    document.querySelector('[aria-label="Last measurement"]').textContent.includes('pause at 106'),
  );
  await page.waitForTimeout(400);
  await page.screenshot({ path: join(PACKAGE_ROOT, 'docs', 'images', 'run.png') });
});

test('the manual bench, and a capture', async ({ app }) => {
  const { page, folder } = app;
  await declareExample(page);
  await narrowDeclarations(page);
  await chooseCases(page, ['M.4.1']);
  await goToBench(page);
  await page.getByLabel('Purpose').selectOption('Accredited');
  await page.getByRole('radio', { name: /Manual bench/ }).click();
  await button(page, 'Start the campaign').click();
  await workByKeyboard(page, /^Place the Reference PICC at A4/);
  await shoot(page, 'instruction');
  await link(page, 'Records').click();
  await shoot(page, 'records');

  await app.drop(await scopeFile(folder, 'reader.csv', ['long-pause'], 106));
  await button(page, 't1').click();
  await shoot(page, 'capture');
});
