import { describe, expect, test } from 'vitest';
import { timeAt } from '../../core/signal/waveform.ts';
import { knownSignal, knownVolts, opened, servedScpi, worldOf } from '../../testing/instruments.ts';
import { withLiveView } from '../manual/live-view.ts';
import { SCOPES } from '../sim/network/serve.ts';
import { NEVER } from '../waiting.ts';

const REQUEST = { subject: '', minSampleRateHz: 100e6, duration: 50e-6 };

async function scopeOf(make, world, { settings, ...options } = {}) {
  const server = await servedScpi(SCOPES[make](world), options);
  const { players, identity } = await opened('scope', server, { trigger: 'external', ...settings });
  return { ...server, identity, scope: players.scope.device };
}

function worstError(waveform, peak) {
  return waveform.samples.reduce(
    (worst, volts, index) => Math.max(worst, Math.abs(volts - knownVolts(timeAt(waveform, index), peak))),
    0,
  );
}

describe.each(Object.keys(SCOPES))('%s', (make) => {
  // Half a step of 8 bits at the least fill. An error of one sample in time would be a hundred times that.
  const tolerance = ['rigol', 'siglent-x-e'].includes(make) ? 0.017 : 0.002;

  test('gives the true volts at the true times, and finds the range from either side', async () => {
    let peak = 0;
    const { scope, device, identity } = await scopeOf(
      make,
      knownSignal(() => peak),
    );
    expect(identity.simulated).toBe(true);
    for (peak of [28.8, 0.05]) {
      const { waveform } = await scope.capture({ ...REQUEST, steady: peak < 1 }, NEVER);
      expect(waveform.clipped).toBeUndefined();
      expect(waveform.startTime).toBeCloseTo(-10e-6, 8);
      expect(waveform.samples).toHaveLength(30_000);
      expect(worstError(waveform, peak)).toBeLessThan(tolerance * peak);
    }
    expect(device.errors).toEqual([]);
  });

  test('marks a signal beyond its widest range as clipped', async () => {
    const { scope } = await scopeOf(
      make,
      knownSignal(() => 80),
      { settings: { trigger: 'channel' } },
    );
    expect((await scope.capture({ ...REQUEST, duration: 1e-6 }, NEVER)).waveform.clipped).toBe(true);
  });
});

test.each(['rigol', 'rigol-dho', 'tektronix', 'siglent'])('%s gives a deep record whole', async (make) => {
  const { scope } = await scopeOf(
    make,
    knownSignal(() => 3),
  );
  const { waveform } = await scope.capture({ ...REQUEST, duration: 590e-6 }, NEVER);
  expect(waveform.samples).toHaveLength(300_000);
  expect(worstError(waveform, 3)).toBeLessThan(0.05);
});

test('each channel keeps its own samples and its own scale', async () => {
  const [coil, sense] = [3, 0.1].map((peak) => knownSignal(() => peak).devices.scope);
  const { scope } = await scopeOf(
    'keysight',
    worldOf({ scope: { capture: (request) => (request.probe === 'sense-coils' ? sense : coil).capture(request) } }),
  );
  for (const [probe, peak] of [
    ['sense-coils', 0.1],
    ['calibration-coil', 3],
    ['sense-coils', 0.1],
  ])
    expect(worstError((await scope.capture({ ...REQUEST, probe }, NEVER)).waveform, peak)).toBeLessThan(0.002 * peak);
});

describe('refuses', () => {
  const replacing = (query, change) => ({
    meddle: (command, reply) => (command === query ? Buffer.from(change(reply.toString('latin1')), 'latin1') : reply),
  });

  test.each([
    ['fewer samples than announced', 'tektronix', replacing('WFMO:NR_P?', () => '99999\n'), /announced 99999 samples/],
    ['a record that ends too soon', 'tektronix', replacing('HOR:RECO?', () => '10000\n'), /recorded .* of the 60/],
    ['a sample interval of 0', 'tektronix', replacing('WFMO:XIN?', () => '0\n'), /impossible scales/],
    ['an empty page', 'rigol', replacing(':WAV:DATA?', () => '#9000000000\n'), /and sent 0/],
    [
      'a setting that it did not take',
      'keysight',
      replacing('SYST:ERR?', () => '-222,"Data out of range"\n'),
      /Data out of range/,
    ],
    [
      'to wait for ever for a trigger',
      'keysight',
      { ...replacing(':OPER:COND?', () => '8\n'), settings: { timeoutSeconds: 0.5 } },
      /did not trigger within/,
    ],
  ])('%s', async (_, make, options, message) => {
    const { scope } = await scopeOf(make, knownSignal(), options);
    await expect(scope.capture(REQUEST, NEVER)).rejects.toThrow(message);
  });

  test('a sample rate below the one needed', async () => {
    const { scope } = await scopeOf('lecroy', knownSignal(undefined, 20e-9));
    await expect(scope.capture(REQUEST, NEVER)).rejects.toThrow(/sampled at 50 MS\/s, and 100 MS\/s are needed/);
  });

  test('a make that it does not know', async () => {
    const server = await servedScpi({ name: 'Acme,Viewer', settings: {}, commands: () => ({}) });
    await expect(opened('scope', server)).rejects.toThrow(/Acme Viewer.* is not an oscilloscope that cardbench knows/);
  });
});

test('the live view follows the signal while a prompt is open, and then lets go', async () => {
  let peak = 2;
  const { scope, heard } = await scopeOf(
    'keysight',
    knownSignal(() => peak),
  );
  const { promise: answered, resolve: answer } = Promise.withResolvers();
  const shown = [];
  function showLive({ value }) {
    shown.push(value);
    if (shown.length === 2) peak = 1;
    if (shown.length === 3) answer();
  }
  await withLiveView({ ask: () => answered, showLive }, scope).ask({}, () => undefined, NEVER);
  expect(shown.map((volts) => volts.toFixed(1))).toEqual(['1.6', '1.6', '0.8']);
  expect(heard.filter((command) => command.startsWith(':TIM:SCAL')).length).toBeLessThan(3);
});
