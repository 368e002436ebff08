import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { examplePath } from '../../main/paths.ts';
import { planById } from '../../plans/plans.ts';

/** A scope's file of the simulated reader, as a spreadsheet on the continent saves it. */
export async function scopeFile(folder, name, faults, bitRate) {
  const plan = planById('epassport-reader');
  const ics = parseIcs(plan, JSON.parse(readFileSync(examplePath(plan.example), 'utf8')));
  const { hostLink, positioner, scope } = simulatorOf(plan.simulatedDevice(ics)).open(faults);
  const { signal } = new AbortController();
  await positioner.device.moveTo(plan.fixture(ics).positions[0], signal);
  await hostLink.device.sendCommands({ type: 'A', bitRate }, signal);
  const { waveform } = await scope.device.capture({ subject: '', minSampleRateHz: 250e6, duration: 120e-6 }, signal);
  const rows = Array.from(
    waveform.samples,
    (volts, index) => `${(index * waveform.sampleInterval).toExponential(8)};${volts}`,
  );
  writeFileSync(join(folder, name), `Time (s);CH1 (V)\r\n${rows.join('\r\n').replaceAll('.', ',')}\r\n`);
  return join(folder, name);
}
