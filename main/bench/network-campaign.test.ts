import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { entriesOf } from '../../core/records/entry.ts';
import { obstaclesOf } from '../../core/records/obstacles.ts';
import { exampleIcs, runSimulated, scratchWorkbench } from '../../testing/campaigns.ts';
import { networkBench, runOn, startOn } from '../../testing/instruments.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { dossierOf } from '../records/dossier.ts';

const verdictsOf = ({ cases }) => cases.flatMap(({ steps }) => steps.map(({ id, verdict }) => `${id} ${verdict}`));
const READER = exampleIcs('epassport-reader', { bitRates: [106, 424] });
const CHIP = exampleIcs('epassport-chip');

describe('through sockets, every step has the verdict that it has in process', () => {
  test.each([
    [
      { scope: 'tektronix', protocol: 'vxi11' },
      READER,
      ['M.4.1', 'M.4.3.1', 'M.5.2'],
      ['weak-corner', 'slow-edges'],
      {},
    ],
    [
      { scope: 'rigol', protocol: 'hislip' },
      READER,
      ['M.4.1', 'M.4.3.2', 'M.6.3'],
      ['hasty-polling'],
      { meter: 'Keithley 2450' },
    ],
    [
      { scope: 'lecroy', protocol: 'vicp' },
      CHIP,
      ['L.3.1', 'L.4.4', 'L.5.3', 'L.8.1.1'],
      ['late-answer'],
      { fieldGenerator: 'Tektronix generator' },
    ],
    [{}, CHIP, ['L.3.1', 'L.4.4'], ['detuned'], { networkAnalyser: 'NanoVNA' }],
  ])('%j', async (options, ics, caseIds, faults, roles) => {
    const { giving } = await networkBench(options);
    const [remote, local] = [
      await runOn({ ...giving(roles), faults }, { ics, caseIds }),
      await runSimulated({ ics, caseIds, faults }),
    ];
    expect(remote.notice).toBeUndefined();
    expect(verdictsOf(remote.results)).toEqual(verdictsOf(local.results));
    expect(new Set(remote.results.cases.map(({ verdict }) => verdict))).toEqual(new Set(['pass', 'fail']));
  });
});

test('a bench file that is edited to look real still gives simulated results, and the identities are on record', async () => {
  const { bench } = await networkBench();
  const real = { simulated: undefined, equipment: 'Real', serial: 'MY123', calibrationDue: '2999-01-01' };
  const instruments = Object.fromEntries(
    Object.entries(bench.instruments).map(([name, config]) => [name, { ...config, ...real }]),
  );
  const folder = scratchFolder();
  const { workbench, campaign, results } = await runOn(
    { ...bench, instruments, logTraffic: true },
    { ics: CHIP, caseIds: ['L.4.4'], workbench: scratchWorkbench(folder) },
  );
  const { store } = workbench;
  expect(results).toMatchObject({ verdict: 'pass', simulated: true });
  expect(store.campaigns.summary(campaign.id).simulated).toBe(true);
  expect(
    new Set(
      store.attempts.of(campaign.id).flatMap(({ evidence }) => Object.values(evidence).map(({ origin }) => origin)),
    ),
  ).toEqual(new Set(['simulated']));
  expect(entriesOf(store.trail.paperworkOf(campaign.id), 'instrument')).toContainEqual(
    expect.objectContaining({
      key: 'ENA',
      value: { maker: 'Agilent Technologies', model: 'E5061B', serial: 'SIMULATED', firmware: '1.0', simulated: true },
    }),
  );
  expect(obstaclesOf(dossierOf(store, campaign.id)).map(({ text }) => text)).toContain(
    'ENA: It reports the serial number SIMULATED, but the bench records MY123.',
  );
  expect(readFileSync(join(folder, 'traffic', `${campaign.id}.log`), 'utf8')).toMatch(
    /ENA <- CALC1:DATA:SDAT\?\n.* ENA -> 6416 bytes/,
  );
});

test('each instrument behind a composite player needs its calibration', async () => {
  const { giving } = await networkBench();
  const { instruments, roles } = giving({ cardTester: 'Keysight generator' });
  const { workbench, campaign } = await runOn(
    { ...giving({}), instruments, roles: { cardTester: roles.cardTester } },
    { ics: CHIP, caseIds: ['L.3.1'] },
  );
  expect(
    obstaclesOf(dossierOf(workbench.store, campaign.id))
      .filter(({ topic }) => topic === 'calibration')
      .map(({ text }) => text),
  ).toEqual([
    'Card tester (Keysight generator): no calibration is on record.',
    'Card tester (Oscilloscope): no calibration is on record.',
  ]);
});

test.each([
  ['a dropped link', /link to .* was lost/, ({ listeners }) => void listeners.map((listener) => listener.dropLinks())],
  ['a late reply', /did not answer within/, () => new Promise((resolve) => setTimeout(resolve, 1300))],
  ['an overload', /overload/, () => ({ value: 1e6 })],
])('%s makes the step an error and pauses the run, and a repeat mends it', async (_, reason, trouble) => {
  const serving = await networkBench();
  serving.bench.instruments.Multimeter.settings = { timeoutSeconds: 1 };
  let readings = 0;
  const meter = {
    read: async (...args) =>
      (++readings === 3 && (await trouble(serving))) || serving.world.players.meter.device.read(...args),
  };
  const { devices } = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(serving.world));
  vi.spyOn(serving.world, 'devices', 'get').mockImplementation(
    () => new Proxy(devices.get.call(serving.world), { get: (real, role) => (role === 'meter' ? meter : real[role]) }),
  );

  const { runner, workbench, campaign, results } = startOn(serving.bench, {
    ics: READER,
    caseIds: ['M.4.1'],
    attended: true,
  });
  await vi.waitFor(() => expect(runner.state.status).toBe('paused'), 30_000);
  expect(runner.state.notice).toMatch(reason);
  const attempts = workbench.store.attempts.of(campaign.id);
  expect(attempts.map(({ verdict }) => verdict)).toEqual(['pass', 'pass', 'error']);
  runner.repeat(attempts[2].stepId);
  expect(await runner.stopped).toMatchObject({ status: 'finished', notice: undefined });
  expect(results().verdict).toBe('pass');
  expect(workbench.store.attempts.count(campaign.id)).toBe(campaign.outline.steps.length + 1);
});

test('an instrument that is off stops the run before its first step, and is named', async () => {
  const { bench, close } = await networkBench();
  await close();
  const { notice, results } = await runOn(bench, { ics: READER, caseIds: ['M.4.1'] });
  expect(notice).toMatch(/Multimeter: 127.0.0.1:\d+ cannot be reached. Nothing listens/);
  expect(results).toMatchObject({ verdict: 'not-run', stepsDone: 0 });
});
