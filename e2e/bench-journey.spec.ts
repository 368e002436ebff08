import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveBench } from '../drivers/sim/network/serve.ts';
import { World } from '../drivers/sim/network/world.ts';
import { simulatorOf } from '../drivers/sim/simulator.ts';
import { NEVER } from '../drivers/waiting.ts';
import { parseIcs } from '../main/campaign/create.ts';
import { examplePath } from '../main/paths.ts';
import { planById } from '../plans/plans.ts';
import {
  button,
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

/** A reader that is polling, with the coil on it. */
async function pollingReader() {
  const plan = planById('epassport-reader');
  const device = plan.simulatedDevice(parseIcs(plan, JSON.parse(readFileSync(examplePath(plan.example), 'utf8'))));
  const world = new World(simulatorOf(device).open([]));
  await world.devices.positioner.moveTo(device.fixture.positions[0], NEVER);
  await world.devices.hostLink.sendCommands({ type: 'A', bitRate: 106 }, NEVER);
  return serveBench(world, { scope: 'rigol', protocol: 'hislip' });
}

test('a lab types its oscilloscope’s address, tests it, and runs with a live view', async ({ app }) => {
  const { page, folder } = app;
  const served = await pollingReader();
  try {
    await link(page, 'Bench').click();
    await button(page, 'New bench').click();
    await page.getByLabel('Name of the bench').fill('Room 2');
    await button(page, 'Save').click();
    await expect(panel(page, 'Cases')).toContainText('Lacks: Card emulator that can time its answers');

    await button(page, 'Add an instrument').click();
    await page.getByRole('menuitem', { name: 'Oscilloscope', exact: true }).click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('VISA address').fill('192.0.2.7');
    await dialog.getByLabel('Serial number').fill('DS1ZA0001');
    await dialog.getByLabel('Calibration due').fill('2020-01-01');
    await button(page, 'Add to the bench').click();
    await expect(dialog.getByRole('alert')).toContainText('is not a VISA address');
    await app.look('bench-instrument');
    await dialog.getByLabel('VISA address').fill(served.bench.instruments.Oscilloscope.address);
    await button(page, 'Add to the bench').click();
    await expect(page.getByLabel('Oscilloscope: played by')).toHaveValue('instrument:Oscilloscope');
    await button(page, 'Test Oscilloscope').click();
    const instruments = panel(page, 'Instruments');
    for (const text of ['RIGOL TECHNOLOGIES DS1104Z', 'but the bench records DS1ZA0001', '2020-01-01, overdue'])
      await expect(instruments).toContainText(text);
    await app.look('bench-screen');

    // A file from elsewhere starts nothing, and replaces no bench of the same name.
    const saved = JSON.parse(readFileSync(await app.saved(() => button(page, 'Save bench file').click()), 'utf8'));
    const own = { driver: 'adapter', address: `program:node "${examplePath('thermometer-adapter.js')}"` };
    writeFileSync(
      join(folder, 'other.json'),
      JSON.stringify({ ...saved, instruments: { ...saved.instruments, Thermometer: own } }),
    );
    await chooseFile(page, button(page, 'Load bench file'), join(folder, 'other.json'));
    await button(page, 'Test Thermometer').click();
    await expect(instruments).toContainText('would start the program');
    await button(page, 'Allow until cardbench closes').click();
    await button(page, 'Test Thermometer').click();
    await expect(instruments).toContainText('Answers: File thermometer');

    await declareExample(page);
    await narrowDeclarations(page);
    await chooseCases(page, ['M.4.3.1']);
    await goToBench(page);
    await page.getByRole('radio', { name: 'Room 2 Oscilloscope', exact: true }).click();
    await expect(page.getByText('It can run 1 of 1 case in full.')).toBeVisible();
    await app.look('bench-kept');
    await button(page, 'Start the campaign').click();
    await workByKeyboard(page, /^Put sample/);
    await expect(page.getByRole('img', { name: 'Live waveform' })).toBeVisible();
    await expect(page.getByRole('status', { name: 'Coil voltage (SIMULATED)' })).toContainText('V peak');
    await app.look('run-live-view');
    await workByKeyboard(page, /^Have the reader send Type A commands at 424/);
    await expect(panel(page, 'Last measurement')).toContainText('Pass');
    await expect(page.getByText('SIMULATED', { exact: true }).first()).toBeVisible();
  } finally {
    await served.close();
  }
});
