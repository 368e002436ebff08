import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { exampleIcs, resultsIn, runSimulated, scratchWorkbench } from '../../testing/campaigns.ts';
import { BIN, cardbench } from '../../testing/cli.ts';
import { needNamespaces } from '../../testing/outside.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { examine } from '../records/doctor.ts';

const WRITER = join(import.meta.dirname, 'testing', 'writer.ts');
const verdictsOf = ({ cases }) =>
  cases.flatMap(({ steps }) => steps.map(({ id, verdict, attemptCount }) => [id, verdict, attemptCount]));
const runArgs = (...more) => [
  'run',
  'epassport-reader',
  '--ics',
  scratchFile('ics.json', JSON.stringify(exampleIcs())),
  '--bench',
  'sim',
  '--case',
  'M.4.3.2',
  ...more,
];

test('a writer killed at 200 seeded moments loses nothing that it acknowledged', { timeout: 600_000 }, async () => {
  const model = await runSimulated({ caseIds: ['M.4.1', 'M.4.3.1'], faults: ['weak-corner'] });
  const workbench = scratchWorkbench();
  const { store } = workbench;
  const campaigns = [];
  const isNearlyDone = ({ id, outline }) => store.attempts.count(id) > outline.steps.length - 30;

  for (const delayMs of fc.sample(fc.nat(12), 200)) {
    if (campaigns.length === 0 || isNearlyDone(campaigns.at(-1))) {
      campaigns.push({ ...model.campaign, id: `copy-${campaigns.length}` });
      store.campaigns.add(campaigns.at(-1));
    }
    const { id } = campaigns.at(-1);
    const writer = spawn(
      process.execPath,
      [WRITER, model.workbench.store.folder, model.campaign.id, store.folder, id],
      { stdio: ['ignore', 'pipe', 'inherit'] },
    );
    let acknowledged = '';
    writer.stdout.on('data', (data) => {
      acknowledged += data;
    });
    const closed = once(writer, 'close');
    await Promise.race([once(writer.stdout, 'data'), closed]);
    await sleep(delayMs);
    writer.kill('SIGKILL');
    expect((await closed)[1]).toBe('SIGKILL');
    for (const stepId of acknowledged.trim().split('\n'))
      expect(store.attempts.find(id, stepId, 1), stepId).toBeDefined();
  }

  expect((await examine(store)).problems).toEqual([]);
  for (const campaign of campaigns) {
    await workbench.startRun(campaign.id).stopped;
    expect(verdictsOf(resultsIn(workbench, campaign))).toEqual(verdictsOf(model.results));
  }
});

test('a second process cannot take a running campaign, but takes it over once the first has died', async () => {
  const workbench = scratchWorkbench();
  const { store } = workbench;
  const first = spawn(process.execPath, [BIN, ...runArgs('--data', store.folder).with(5, 'manual')], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const id = await vi.waitUntil(() => store.archive.ids().find((each) => store.trail.paperworkOf(each).length > 1), {
    timeout: 60_000,
  });
  expect(() => workbench.startRun(id)).toThrow(/running in another cardbench/);
  expect((await runSimulated({ workbench, caseIds: ['M.4.1'] })).results.verdict).toBe('pass');
  first.kill('SIGKILL');
  await once(first, 'exit');
  expect(workbench.startRun(id).state.status).toBe('running');
});

test('two processes write to one store at once, and its chain holds', async () => {
  const { store } = scratchWorkbench();
  const runs = [0, 1].map(() =>
    once(
      spawn(process.execPath, [BIN, ...runArgs('--data', store.folder).with(7, 'M.4.1')], { stdio: 'ignore' }),
      'exit',
    ),
  );
  expect((await Promise.all(runs)).map(([status]) => status)).toEqual([0, 0]);
  expect(await examine(store)).toMatchObject({ sound: true, campaigns: 2 });
});

test('a full disk stops the run with a plain message, and leaves a store that is sound and resumes', (context) => {
  needNamespaces(context);
  const [small, roomy] = [scratchFolder(), scratchFolder()];
  const script =
    'small=$1 roomy=$2; shift 2; mount -t tmpfs -o size=1500k none "$small"; "$@"; status=$?; cp -r "$small"/. "$roomy"; exit $status';
  const full = spawnSync(
    'unshare',
    ['-rm', 'sh', '-c', script, 'sh', small, roomy, process.execPath, BIN, ...runArgs('--data', small, '--json')],
    { encoding: 'utf8' },
  );
  expect(full.status).toBe(2);
  expect(full.stderr).toMatch(/cardbench: The run stopped: The disk is full/);
  const { campaign, verdict, cases } = JSON.parse(full.stdout);
  expect([verdict, cases[0].passed > 0]).toEqual(['not-run', true]);
  expect(cardbench(['doctor', '--data', roomy]).status).toBe(0);
  expect(cardbench(['run', '--resume', campaign, '--data', roomy]).status).toBe(0);
});
