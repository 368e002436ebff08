// The smaller drivers, each against its simulated instrument.
import { describe, expect, test, vi } from 'vitest';
import { CancelledError } from '../core/errors.ts';
import { opened, served, servedScpi, worldOf } from '../testing/instruments.ts';
import { FOR_EVER } from './adapter/wire.ts';
import { keysightGenerator, tektronixGenerator } from './sim/network/generators.ts';
import { ena, multimeter, sourceMeter } from './sim/network/meters.ts';
import { BED, especChamber, grbl } from './sim/network/serial-devices.ts';
import { NEVER } from './waiting.ts';

const meterShowing = (values) => worldOf({ meter: { read: async ({ unit }) => ({ value: values[unit] }) } });

function trafficOf() {
  const sent = [];
  return { sent, log: (direction, data) => direction === 'sent' && sent.push(data.trim()) };
}

describe.each([keysightGenerator, tektronixGenerator])('$name', (model) => {
  async function generator(meddle) {
    const levels = [];
    const world = worldOf({
      fieldGenerator: { setLevel: async (level) => levels.push(level), makeSafe: async () => levels.push(0) },
    });
    const server = await servedScpi(model(world), { meddle });
    const { fieldGenerator } = (await opened('generator', server, { mostVolts: 0.4 })).players;
    return { ...server, ...fieldGenerator, field: () => levels.at(-1) ?? 0, levels };
  }

  test('goes up to its ceiling and no further', async () => {
    const { device, field, makeSafe } = await generator();
    await device.setLevel(8, NEVER);
    expect(field()).toBeCloseTo(8);
    for (const level of [8.01, Number.NaN, -1])
      await expect(device.setLevel(level, NEVER)).rejects.toThrow(/ceiling is 400/);
    expect(field()).toBeCloseTo(8);
    await makeSafe();
    expect(field()).toBe(0);
  });

  test('stays off if it took another amplitude', async () => {
    const { device, field } = await generator((command, reply) =>
      /VOLT.*\?/.test(command) ? Buffer.from('0.3\n') : reply,
    );
    await expect(device.setLevel(3, NEVER)).rejects.toThrow(/took 300.* for 150/);
    expect(field()).toBe(0);
  });

  test('ends an exposure with the field off, even when cancelled or cut off', async () => {
    const { device, field, levels, dropLinks, makeSafe } = await generator();
    await device.setLevel(4, NEVER);
    levels.length = 0;
    expect((await device.expose({ count: 2, offSeconds: 0.01, onSeconds: 0.02 }, NEVER)).value).toBeGreaterThanOrEqual(
      0.058,
    );
    expect(levels.filter((level, index) => level !== levels[index - 1])).toEqual([0, 4, 0, 4, 0]);

    const cancelling = new AbortController();
    const exposure = device.expose({ count: 1, offSeconds: 0, onSeconds: 60 }, cancelling.signal);
    await vi.waitFor(() => expect(field()).toBe(4));
    cancelling.abort(new CancelledError());
    await expect(exposure).rejects.toThrow(CancelledError);
    expect(field()).toBe(0);

    await device.setLevel(4, NEVER);
    dropLinks();
    await makeSafe();
    expect(field()).toBe(0);
  });
});

test('a multimeter reads in the unit asked for, and an overload is no reading', async () => {
  const { device } = (
    await opened('multimeter', await servedScpi(multimeter(meterShowing({ V: 3.002, A: 0.01, Ω: 1e9 }))))
  ).players.meter;
  expect(await device.read({ unit: 'V' }, NEVER)).toEqual({
    kind: 'reading',
    origin: 'instrument',
    value: 3.002,
    unit: 'V',
  });
  expect((await device.read({ unit: 'A' }, NEVER)).value).toBe(0.01);
  await expect(device.read({ unit: 'Ω' }, NEVER)).rejects.toThrow(/overload/);
  await expect(device.read({ unit: 'mm' }, NEVER)).rejects.toThrow(/cannot read a value in mm/);
});

test.each(['2400', '2450'])('a Keithley %s sets its limit first, and is on for the reading alone', async (model) => {
  const values = { V: 3, A: 0.004, Ω: 0.25 };
  const server = await servedScpi(sourceMeter(meterShowing(values), model));
  const { device } = (await opened('source-meter', server, { supplyVolts: 5 })).players.meter;
  for (const [unit, value] of Object.entries(values))
    expect((await device.read({ unit }, NEVER)).value).toBeCloseTo(value, 9);
  expect(server.heard.findIndex((command) => /PROT|VLIM/.test(command))).toBeLessThan(server.heard.indexOf(':OUTP ON'));
  values.Ω = 2.1;
  await expect(device.read({ unit: 'Ω' }, NEVER)).rejects.toThrow(/reached its limit/);
  expect(server.device.is('OUTPut')).toBe(false);
  const capped = (await opened('source-meter', server, { supplyVolts: 5, mostVolts: 3.3 })).players.meter.device;
  await expect(capped.read({ unit: 'A' }, NEVER)).rejects.toThrow(/above the source meter’s ceiling/);
});

test('an ENA does not sweep without its correction', async () => {
  const server = await servedScpi(ena(worldOf({})));
  server.device.set('SENSe#:CORRection:STATe', 0);
  const { device } = (await opened('ena', server)).players.networkAnalyser;
  await expect(device.sweep({ startHz: 10e6, stopHz: 30e6 }, NEVER)).rejects.toThrow(/correction is off/);
});

describe('a chamber', () => {
  async function chamber(temperatureAt, settings) {
    let readings = 0;
    const { sent, log } = trafficOf();
    const server = await served(
      especChamber(worldOf({ chamber: { reach: async () => ({ value: temperatureAt(readings++) }) } })),
    );
    const connection = await opened('espec', server, { gapMs: 0, ...settings }, { log });
    return {
      ...connection,
      sent,
      reach: (celsius) => connection.players.chamber.device.reach({ celsius, toleranceC: 1 }, NEVER),
    };
  }

  test('soaks for the whole time after the last excursion, and stops when the run ends', async () => {
    let strayedAt = Number.NaN;
    const temperatureAt = (reading) => {
      if (reading === 1) strayedAt = performance.now();
      return reading === 1 ? 48 : 50.4;
    };
    const { reach, close, sent } = await chamber(temperatureAt, { soakMinutes: 0.01 });
    expect((await reach(50)).value).toBe(50.4);
    expect(performance.now() - strayedAt).toBeGreaterThanOrEqual(600);
    await close();
    expect(sent.filter((command) => !command.endsWith('?'))).toEqual(['TEMP, S50.0', 'MODE,CONSTANT', 'MODE,STANDBY']);
  });

  test('keeps to its limits, and gives up on a temperature that never comes', async () => {
    const { reach, sent } = await chamber(() => 30, { mostCelsius: 60, soakMinutes: 0, longestMinutes: 0.002 });
    await expect(reach(60.1)).rejects.toThrow(/outside the chamber’s limits/);
    expect(sent).toEqual(['ROM?']);
    await expect(reach(60)).rejects.toThrow(/has not settled at 60/);
  });

  test('that shows an alarm gives no reading', async () => {
    const server = await served(async (stream) => {
      for (;;)
        await stream.write(
          `${await stream.readUntil(10, 99, FOR_EVER)}`.startsWith('MON') ? '23.0,,CONSTANT,1\r\n' : 'OK:\r\n',
          FOR_EVER,
        );
    });
    const { device } = (await opened('espec', server, { gapMs: 0, soakMinutes: 0 })).players.chamber;
    await expect(device.reach({ celsius: 23, toleranceC: 3 }, NEVER)).rejects.toThrow(/alarm/);
  });
});

describe('a positioner', () => {
  const at = (xMm, yMm, zMm) => ({ point: 'A1', place: 'corner', xMm, yMm, zMm });
  async function positioner(settings = BED, run = {}) {
    const path = [];
    const { sent, log } = trafficOf();
    const server = await served(
      grbl(worldOf({ positioner: { moveTo: async ({ xMm, yMm, zMm }) => path.push([xMm, yMm, zMm]) } })),
    );
    return { path, sent, ...(await opened('grbl', server, settings, { log, run })).players.positioner.device };
  }

  test('homes once, and lifts the probe before it moves sideways', async () => {
    const { moveTo, path, sent } = await positioner();
    expect(sent).not.toContain('$H');
    await moveTo(at(0, 0, 0), NEVER);
    path.length = 0;
    await moveTo(at(100, -60, 0), NEVER);
    await moveTo(at(100, -60, 7.5), NEVER);
    expect(path).toEqual([
      [0, 0, 10],
      [100, -60, 10],
      [100, -60, 0],
      [100, -60, 7.5],
    ]);
    expect(sent.filter((line) => line === '$H')).toHaveLength(1);
  });

  test('never goes below the plate or beyond its travel', async () => {
    const { moveTo, path } = await positioner();
    for (const position of [at(0, 0, -0.01), at(0, 0, 40.01), at(100.01, 0, 5), at(0, -60.01, 5), at(Number.NaN, 0, 5)])
      await expect(moveTo(position, NEVER)).rejects.toThrow(/outside the positioner’s travel limits/);
    expect(path).toEqual([]);
  });

  test('holds at an alarm, and refuses a tilted reader', async () => {
    const { moveTo, sent } = await positioner({ ...BED, centreX: -10 });
    await expect(moveTo(at(50, 0, 5), NEVER)).rejects.toThrow(/ALARM:2/);
    expect(sent.at(-1)).toBe('!');
    await expect(positioner(BED, { fixture: { fields: [{ tiltDeg: 0 }, { tiltDeg: 30 }] } })).rejects.toThrow(
      /tilted field/,
    );
  });
});
