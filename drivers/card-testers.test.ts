// The testers that are built from instruments, before the simulated card.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { analyseWaveform } from '../core/analysis/analyse-waveform.ts';
import { pick } from '../core/analysis/quantities.ts';
import { devicesOf } from '../core/bench/bench.ts';
import { parseIcs } from '../main/campaign/create.ts';
import { planById } from '../plans/plans.ts';
import { exampleIcs } from '../testing/campaigns.ts';
import { networkBench } from '../testing/instruments.ts';
import { performCase } from '../testing/steps.ts';
import { Connections } from './connect.ts';
import { frameOf } from './pn532/frames.ts';
import { simulatorOf } from './sim/simulator.ts';
import { NEVER } from './waiting.ts';

const TYPE_B = { types: ['B'] };

/** The first step of a case that `keep` takes, with these roles on instruments and the rest in process. */
async function firstStep(roles, caseId, { faults = [], declarations, keep = () => true, change = () => {} } = {}) {
  const { world, giving } = await networkBench();
  const connections = new Connections(giving(roles));
  for (const name of [...Object.values(roles), 'Oscilloscope']) await connections.open(name, NEVER);
  function open(device) {
    world.players = simulatorOf(device).open(faults);
    change(world);
    return { ...world.players, ...connections.players };
  }
  let taken = false;
  const onlyFirst = (step) => {
    const takes = !taken && keep(step);
    taken ||= takes;
    return takes;
  };
  return performCase(exampleIcs('epassport-chip', declarations), caseId, open, onlyFirst).finally(() =>
    connections.close(),
  );
}

describe('a generator with an oscilloscope', () => {
  const roles = { fieldGenerator: 'Keysight generator', cardTester: 'Keysight generator' };

  test.each([
    ['L.5.3', [], 'pass'],
    ['L.5.3', ['late-answer'], 'fail'],
    ['L.5.2.1', ['slow-start'], 'fail'],
    ['L.4.1', [], 'pass'],
  ])('%s with %j is %s', async (caseId, faults, verdict) => {
    expect(await firstStep(roles, caseId, { faults })).toMatchObject({ verdict });
  });

  test.each([
    ['L.5.4', ['long-sof'], 'fail'],
    ['L.5.8', [], 'pass'],
  ])('Type B: %s with %j is %s', async (caseId, faults, verdict) => {
    expect(await firstStep(roles, caseId, { faults, declarations: TYPE_B })).toMatchObject({ verdict });
  });

  test('a prescribed shape is measured on the coil as ordered, and the card answers it after a field reset', async () => {
    const { world, giving } = await networkBench();
    const connections = new Connections(giving(roles));
    onTestFinished(() => connections.close());
    await connections.open('Keysight generator', NEVER);
    const { fieldGenerator, cardTester, scope } = devicesOf(connections.players);
    const plan = planById('epassport-chip');
    world.players = simulatorOf(plan.simulatedDevice(parseIcs(plan, exampleIcs(plan.id)))).open([]);
    await world.devices.positioner.mount('P-1');
    await fieldGenerator.setLevel(4, NEVER);
    const modulation = { type: 'A', bitRate: 106, t1: 2.4e-6, t2: 1e-6, t3: 0.9e-6, t4: 0.3e-6, residual: 0.02 };
    const request = {
      direction: 'pcd',
      type: 'A',
      bitRate: 106,
      hex: '26',
      lastByteBits: 7,
      delay: 0.01,
      listen: 1e-3,
      modulation,
    };

    await cardTester.keepSending(request, NEVER);
    const { waveform } = await scope.capture(
      { probe: 'calibration-coil', minSampleRateHz: 200e6, duration: 100e-6 },
      NEVER,
    );
    const analysis = analyseWaveform(waveform);
    for (const name of ['t1', 't2', 't3'])
      expect(pick(analysis, [`pcd.${name}`])[0].instances[0].value).toBeCloseTo(modulation[name], 7);

    const [sent, answer] = (await cardTester.exchange([{ ...request, fieldOff: 0.01 }], NEVER)).frames;
    expect(sent.start - sent.fieldOnAt).toBeGreaterThanOrEqual(0.01);
    expect(answer).toMatchObject({ direction: 'picc', hex: expect.stringMatching(/^\w{4}$/) });
  });

  test('a probe that has fallen off is an error, not a silent card', async () => {
    function change({ players: { scope } }) {
      const { capture } = scope.device;
      scope.device.capture = async (request) => {
        const record = await capture(request);
        if (request.probe === 'sense-coils') record.waveform.samples.fill(0);
        return record;
      };
    }
    expect(await firstStep(roles, 'L.5.2.1', { change })).toMatchObject({
      verdict: 'error',
      reason: expect.stringMatching(/sense coils.* no carrier/),
    });
  });
});

describe('a PN532', () => {
  const roles = { cardTester: 'PN532' };
  function clockSteps(context, ms) {
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += ms));
    context.onTestFinished(() => clock.mockRestore());
  }

  test('frames its commands as its manual shows', () => {
    expect(frameOf([0xd4, 0x02]).toString('hex')).toBe('0000ff02fed4022a00');
    expect(frameOf(Array(256).fill(0)).toString('hex', 0, 8)).toBe('0000ffffff0100ff');
  });

  test.for([
    ['L.6.2.2', [], 'pass'],
    ['L.6.4.6', [], 'pass'],
    ['L.6.4.6', ['ignores-crc'], 'fail'],
    ['L.5.3', [], 'blocked'],
  ])('%s with %j is %s', async ([caseId, faults, verdict], context) => {
    clockSteps(context, 0.001);
    expect(await firstStep(roles, caseId, { faults })).toMatchObject({ verdict });
  });

  test('gives no pass where a slow link hides whether the card was in time', async (context) => {
    clockSteps(context, 20);
    expect(await firstStep(roles, 'L.6.4.4')).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(/answered in time/),
    });
  });
});
