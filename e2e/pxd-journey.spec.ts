import { cardbench } from '../testing/cli.ts';
import * as steps from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('a device whose cycle is too steady, from its ICS to a signed report', async ({ app }) => {
  const { page } = app;
  await steps.declareExample(page, 'pxd');
  await page.getByRole('button', { name: /Declarations$/ }).click();
  await app.look('pxd-declarations');
  await steps.chooseCases(page, ['8.3.2.1', '8.3.2.3.2', 'G.5.7']);
  await steps.goToBench(page);
  await page.getByRole('checkbox', { name: /varies by 3 ms only/ }).check();
  await steps.button(page, 'Start the campaign').click();
  await steps.runToResults(page);
  await expect(steps.campaignVerdict(page)).toHaveText('Fail');
  await expect(page.getByText(/^Longest less shortest PICC Mode is 2\.\d+ ms; the limit is ≥ 5 ms/)).toBeVisible();
  await expect(page.getByText('The sample’s own field')).toBeVisible();
  await app.look('pxd-cycle');

  const pdf = await steps.signWithNewKey(app);
  expect(cardbench(['verify', pdf, '--json']).json).toMatchObject({ intact: true, verdict: 'fail' });
});
