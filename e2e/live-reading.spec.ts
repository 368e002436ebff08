import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { examplePath } from '../main/paths.ts';
import { cardbench } from '../testing/cli.ts';
import { button, link, panel } from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('the meter is shown live while the operator adjusts R2', async ({ app }) => {
  const simulated = ['chamber', 'positioner', 'hostLink', 'meter'].map((role) => [role, { driver: 'simulator' }]);
  const roles = { ...Object.fromEntries(simulated), referencePicc: { driver: 'operator' } };
  const bench = join(app.folder, 'bench.json');
  writeFileSync(bench, JSON.stringify({ format: 'cardbench-bench', version: 1, name: 'Mixed', roles }));
  const ics = examplePath('epassport-reader.ics.json');
  cardbench(['run', 'epassport-reader', '--ics', ics, '--bench', bench, '--case', 'M.4.1', '--data', app.store]);

  const page = await app.restart();
  await panel(page, 'List of campaigns').getByRole('link').click();
  await link(page, 'Run').click();
  await button(page, /^Start/).click();
  await page.getByLabel('Resonance frequency').fill('15,1');
  await button(page, /^Record/).click();
  await expect(page.getByText('R2 is usually near 705 Ω.')).toBeVisible();
  await expect(page.getByRole('status', { name: 'DC voltage' })).toHaveText(/^-?0\.0\d\d V$/);
  await app.look('run-live-reading');
});
