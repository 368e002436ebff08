import { join } from 'node:path';
import { manualBench } from '../core/bench/bench-config.ts';
import { errorFrom } from '../core/errors.ts';
import { dispatch } from '../main/api/dispatch.ts';
import { issueReport } from '../main/report/issue.ts';
import { writeNewKey } from '../main/signing/own-key.ts';
import { exampleIcs } from './campaigns.ts';
import { scratchFolder } from './scratch.ts';
import { typedFor } from './typed-readings.ts';

export const PASSPHRASE = 'correct horse';
export const today = () => new Date().toISOString().slice(0, 10);

/** Calls methods as the window does. */
export const apiOf =
  (workbench) =>
  async (method, input = {}) => {
    const reply = await dispatch(workbench, { method, input });
    if ('error' in reply) throw errorFrom(reply.error);
    return reply.output;
  };

/** Room temperature only, so that M.4.1 has 20 steps. */
export const smallIcs = (changes = {}) => ({
  ...exampleIcs('epassport-reader', { temperature: { minC: 20, maxC: 26 }, bitRates: [106, 424] }),
  ...changes,
});

export function calibratedBench(calibration = { calibratedOn: '2020-01-01', calibrationDue: '2099-01-01' }) {
  const bench = manualBench(['meter', 'chamber', 'positioner', 'referencePicc', 'hostLink']);
  for (const role of ['meter', 'chamber', 'referencePicc'])
    bench.roles[role] = { driver: 'operator', equipment: `Example ${role}`, serial: `S-${role}`, ...calibration };
  return bench;
}

/** Answers every prompt of a run on the manual bench, and returns once it has ended. */
export async function answerAll(workbench, runner, volts = undefined) {
  const answer = () => {
    const { prompt, stepId, status } = runner.state;
    if (prompt && status === 'running') runner.answer(prompt.id, { text: typedFor(prompt.instruction, stepId, volts) });
  };
  const unsubscribe = workbench.events.subscribe(() => setImmediate(answer));
  await runner.stopped;
  unsubscribe();
}

export async function newKey(name = 'Example Laboratory') {
  const path = join(scratchFolder(), 'key.p12');
  await writeNewKey(path, name, PASSPHRASE);
  return { path, passphrase: PASSPHRASE };
}

export async function signed(workbench, campaignId, details = {}) {
  return issueReport(workbench, campaignId, details, await newKey());
}
