// What an operator does on the way through every journey.
import { expect } from '@playwright/test';
import { typedFor } from '../../testing/typed-readings.ts';

export const button = (page, name) => page.getByRole('button', { name, exact: typeof name === 'string' });
export const link = (page, name) => page.getByRole('link', { name, exact: true });
export const panel = (page, name) => page.getByRole('region', { name });
export const campaignVerdict = (page) => page.getByRole('status', { name: 'Verdict of the campaign' });

export async function chooseFile(page, opener, ...paths) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), opener.click()]);
  await chooser.setFiles(paths);
}

/** Opens the wizard on a plan's example ICS. */
export async function declareExample(page, planId = 'epassport-reader') {
  await link(page, 'New campaign').first().click();
  await page.getByLabel('Test plan').selectOption(planId);
  await button(page, 'Fill in an example').click();
}

export async function chooseCases(page, caseIds) {
  const cases = panel(page, 'Test cases');
  const box = (id) => cases.getByRole('checkbox', { name: new RegExp(`^${id.replaceAll('.', '\\.')} `) });
  await button(page, 'Only the first').click();
  for (const id of caseIds) await box(id).check();
  const first = cases.getByRole('checkbox').first();
  if ((await cases.getByRole('checkbox', { checked: true }).count()) > caseIds.length) await first.uncheck();
}

export async function goToBench(page) {
  await page.getByRole('button', { name: /Bench$/ }).click();
  await expect(button(page, 'Start the campaign')).toBeVisible();
}

/** Lets a simulated run go at full speed to its end, and opens the results. */
export async function runToResults(page) {
  const pace = page.getByLabel('Pace of the simulation');
  const done = page.getByText(/^(Every step is done|The steps that are left are blocked)\.$/);
  await expect(pace.or(done)).toBeVisible();
  // A short run may end before the pace is set.
  await Promise.any([pace.selectOption('Fastest'), done.waitFor()]);
  await expect(done).toBeVisible({ timeout: 150_000 });
  await page.keyboard.press('Enter');
  await expect(panel(page, 'Cases')).toBeVisible();
}

/** From the empty workbench to the results of a simulated campaign. `faults` are their descriptions, or parts of them. */
export async function runExample(page, { planId, caseIds, faults = [] } = {}) {
  await declareExample(page, planId);
  if (caseIds) await chooseCases(page, caseIds);
  await goToBench(page);
  for (const fault of faults) await page.getByRole('checkbox', { name: fault }).check();
  await button(page, 'Start the campaign').click();
  await runToResults(page);
}

/** Signs with a key that the program creates, and returns the path of the saved PDF. */
export async function signWithNewKey(app, name = 'Example Laboratory') {
  const { page } = app;
  await link(page, 'Report').click();
  await button(page, 'Sign the report…').click();
  await page.getByLabel('Name of the signer').fill(name);
  await page.getByLabel('Passphrase', { exact: true }).fill('correct horse');
  await page.getByLabel('The same again').fill('correct horse');
  return app.saved(() => button(page, 'Sign').click());
}

/** Room temperature only, and the two mandatory bit rates. */
export async function narrowDeclarations(page) {
  await page.getByRole('button', { name: /Declarations$/ }).click();
  await page.getByLabel('Lowest').fill('20');
  await page.getByLabel('Highest').fill('26');
  for (const rate of ['212 kbit/s', '848 kbit/s']) await page.getByLabel(rate).uncheck();
}

/** Works a manual run by keyboard alone, until an instruction matches `stop`. */
export async function workByKeyboard(page, stop = /Every step is done/) {
  const box = panel(page, 'Instruction');
  for (let answered = ''; ; ) {
    // A live reading changes without being a new question.
    const read = () =>
      box.evaluate((element) =>
        element.querySelector('kbd')
          ? element.textContent.replace(element.querySelector('.live')?.textContent ?? '', '')
          : '',
      );
    await expect.poll(async () => (await read()) || answered, { intervals: [20] }).not.toBe(answered);
    answered = await read();
    const instruction = await box.locator('.instruction').textContent();
    if (stop.test(instruction)) return;
    if (await box.getByRole('textbox').count()) await page.keyboard.type(typedFor(instruction, answered));
    await page.keyboard.press('Enter');
  }
}
