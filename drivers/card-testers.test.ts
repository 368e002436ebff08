// The testers that are built from instruments, before the simulated card.
import { describe, expect, test, vi } from 'vitest';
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
