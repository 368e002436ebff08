import { join } from 'node:path';
import fc from 'fast-check';
import h5wasm from 'h5wasm/node';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../testing/scratch.ts';
import { readCaptureFile } from '../read.ts';
import { damaged } from '../testing/damage.ts';
import { orRefusal, read, scratchReader, valuesOf } from '../testing/read.ts';
import {
  array,
  BIAS,
  GAIN,
  INTERVAL,
  keysightBin,
  lecroyTrc,
  SCOPE_WRITERS,
  START,
  tektronixWfm,
  voltsOf,
} from '../testing/writers.ts';

const CODES = [-100, -3, 0, 7, 64, 126];

function expectVolts(channel, codes) {
  expect(channel.samples).toHaveLength(codes.length);
  expect(voltsOf(codes).filter((volts, index) => !(Math.abs(volts - channel.samples[index]) < 1e-5))).toEqual([]);
  expect(channel.sampleInterval / INTERVAL).toBeCloseTo(1, 6);
  expect(channel.startTime / START).toBeCloseTo(1, 6);
}

describe.each(Object.entries(SCOPE_WRITERS))('%s', (name, write) => {
  test('gives back any samples, in volts at the probe tip', async () => {
    const read = scratchReader();
    const property = fc.asyncProperty(
      fc.array(fc.integer({ min: -126, max: 126 }), { minLength: 2 }),
      async (codes) => {
        const { channels } = await read(write(codes));
        expectVolts(channels[0], codes);
        expect(channels[0].clipped).toBeUndefined();
      },
    );
    await fc.assert(property, { numRuns: 20 });
  });

  test('is refused when cut anywhere', async () => {
    const [read, whole] = [scratchReader(), write(CODES)];
    await expect(read(whole.subarray(0, -1))).rejects.toThrow(/truncated/);
    const property = fc.asyncProperty(fc.nat(whole.length - 1), async (length) => {
      expect(await orRefusal(read(whole.subarray(0, length)))).toBeUndefined();
    });
    await fc.assert(property, { numRuns: 40 });
  });

  test('is read or refused when damaged, and never yields more samples than bytes', async () => {
    const read = scratchReader();
    const property = fc.asyncProperty(damaged(write(CODES), 900), async (bytes) => {
      for (const { samples } of (await orRefusal(read(bytes)))?.channels ?? [])
        expect(samples.length).toBeLessThan(bytes.length);
    });
    await fc.assert(property);
  });

  // These two makers store volts, not codes.
  if (/Keysight|Rigol/.test(name)) return;
  test('reports a code at the rail as clipped', async () => {
    expect((await read(write([0, 127, 0]))).channels[0].clipped).toBe(true);
    expect((await read(write([0, -128, 0]))).channels[0].clipped).toBe(true);
  });
});

describe('segments', () => {
  const [first, second] = [CODES.slice(0, 3), CODES.slice(3)];
  const keysight = [first, second].flatMap((codes, index) => [
    { label: '1', codes, segment: index + 1 },
    { label: '2', codes: [1, 1, 1], segment: index + 1 },
  ]);
  test.each([
    ['Keysight', keysightBin(keysight)],
    ['LeCroy', lecroyTrc(CODES, { segments: 2 })],
    ['Tektronix FastFrame', tektronixWfm([first, second])],
  ])('of %s are joined and marked', async (_, bytes) => {
    const [channel] = (await read(bytes)).channels;
    expectVolts(channel, CODES);
    expect(channel.segmentStarts).toEqual([0, 3]);
  });
});

test('each channel keeps its own samples', async () => {
  const { channels } = await read(
    keysightBin(
      [
        { label: '', codes: [1, 2], segment: 1 },
        { label: '', codes: [3, 4], segment: 1 },
      ],
      'RG01',
    ),
  );
  expect(channels.map(valuesOf)).toEqual([voltsOf([1, 2]), voltsOf([3, 4])]);
});

test('a Tektronix curve in ASCII is read', async () => {
  const text = `:WFMPRE:BYT_NR 1;ENCDG ASC;BN_FMT RI;NR_PT 6;XINCR ${INTERVAL};XZERO ${START};YMULT ${GAIN};YZERO ${BIAS};:CURVE ${CODES}\n`;
  expectVolts((await read(text)).channels[0], CODES);
});

describe('Keysight .h5', () => {
  async function write(fill) {
    await h5wasm.ready;
    const path = join(scratchFolder(), 'capture');
    const file = new h5wasm.File(path, 'w');
    fill(file);
    file.close();
    return path;
  }

  test('scales words, and takes segments in the order of their numbers', async () => {
    const codes = Array.from({ length: 22 }, (_, index) => index);
    const path = await write((file) => {
      const group = file.create_group('Waveforms').create_group('Channel 1');
      for (const [name, value] of Object.entries({ XInc: INTERVAL, XOrg: START, YInc: GAIN, YOrg: BIAS }))
        group.create_attribute(name, value, null, '<d');
      for (let segment = 0; segment < 11; segment++)
        group.create_dataset({
          name: `Channel 1 Seg${segment + 1}Data`,
          data: Int16Array.from(codes.slice(2 * segment, 2 * segment + 2)),
        });
    });
    const [channel] = (await readCaptureFile(path)).channels;
    expectVolts(channel, codes);
    expect(channel.segmentStarts).toHaveLength(11);
  });

  test('refuses the HDF5 of other programs', async () => {
    await expect(readCaptureFile(await write((file) => file.create_group('other')))).rejects.toThrow(
      /not one that a Keysight/,
    );
  });
});

describe('Rohde & Schwarz', () => {
  const SETTINGS = {
    Resolution: INTERVAL,
    XStart: START,
    XStop: START + 6 * INTERVAL,
    SignalRecordLength: 6,
    SignalHardwareRecordLength: 9,
    LeadingSettlingSamples: 2,
    VerticalScale: (GAIN * 253) / 10,
    VerticalDivisionCount: 10,
    NofQuantisationLevels: 253,
    VerticalOffset: BIAS + (GAIN * 253) / 10,
    VerticalPosition: 1,
  };
  const xml = `<Database SaveItemType="Data">${Object.entries(SETTINGS)
    .map(([name, value]) => `<Prop Name="${name}" Value="${value}"/>`)
    .join('\n')}</Database>`;
  const text = Object.entries(SETTINGS)
    .map(([name, value]) => `${name}:${value}:\r\n`)
    .join('');
  const stored = [9, 9, ...CODES, 9];
  const binary = Buffer.concat([array('Uint32', [0, 9]), array('Int8', stored)]);

  test.each([
    ['a.bin', xml, 'a.Wfm.bin', binary],
    ['a.csv', text, 'A.WFM.CSV', `${voltsOf(CODES).join('\n')}\n`],
    ['a.csv', text, 'a.Wfm.csv', `${voltsOf(stored).join('\n')}\n`],
  ])(
    'reads the pair of %s from either file, without the settling samples',
    async (name, settings, samplesName, samples) => {
      const { save } = scratchReader();
      for (const path of [save(settings, name), save(samples, samplesName)])
        expectVolts((await readCaptureFile(path)).channels[0], CODES);
    },
  );

  test('names the file that is missing', async () => {
    await expect(scratchReader()(xml, {}, 'a.bin')).rejects.toThrow('Add a.Wfm.bin');
    await expect(scratchReader()(binary, {}, 'a.Wfm.bin')).rejects.toThrow('Add a.bin');
    await expect(scratchReader()('1\n2\n1\n', {}, 'a.Wfm.csv')).rejects.toThrow('add a.csv');
  });

  test('refuses samples that are cut, or belong to other settings', async () => {
    const read = scratchReader();
    read.save(xml, 'a.bin');
    await expect(read(binary.subarray(0, -1), {}, 'a.Wfm.bin')).rejects.toThrow(/truncated/);
    await expect(read(Buffer.concat([binary, binary]), {}, 'a.Wfm.bin')).rejects.toThrow(/does not match/);
    await expect(read('1\n2\n1\n', {}, 'a.Wfm.csv')).rejects.toThrow(/truncated/);
  });
});
