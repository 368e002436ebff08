import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toHex } from '../hex.ts';
import { BIT_RATES, periods } from '../iso14443/constants.ts';
import { withCrc } from '../iso14443/crc.ts';
import { noise, seededRandom } from '../random.ts';
import { analyseWaveform } from './analyse-waveform.ts';
import { captureOf, driveOf, REQA, REQB, recordOf } from './testing/exchanges.ts';

const RUNS = Number(process.env.CARDBENCH_RUNS ?? 60);
const between = (min, max) => fc.integer({ min: 0, max: 100 }).map((step) => min + ((max - min) * step) / 100);
const contentOf = ({ direction, type, bitRate, hex }) => ({ direction, type, bitRate, hex });

const frame = (type, direction) =>
  fc.record({
    direction: fc.constant(direction),
    type: fc.constant(type),
    bitRate: fc.constantFrom(...BIT_RATES),
    hex: fc.uint8Array({ minLength: 1, maxLength: 6 }).map((bytes) => toHex(withCrc(type, bytes))),
    pausePeriods: between(28, 44),
    index: between(0.06, 0.2),
    load: between(0.03, 0.2).chain((load) => fc.constantFrom(load, -load)),
    sofLowEtu: fc.constantFrom(9, 10, 11, 12),
    sofHighEtu: fc.constantFrom(1.5, 2, 3, 4),
    egtEtu: fc.constantFrom(0, 1, 2, 7),
    eofEtu: fc.constantFrom(10, 11, 12),
    tr1Periods: fc.integer({ min: 16, max: 220 }),
    subcarrierOffEtu: fc.constantFrom(0, 1, 2),
    delay: between(40e-6, 120e-6),
  });
const exchange = fc
  .constantFrom('A', 'B')
  .chain((type) => fc.tuple(frame(type, 'pcd'), frame(type, 'picc'), frame(type, 'pcd')));
const antenna = { q: between(3, 9), detuningHz: between(0, 3e5), volts: fc.constantFrom(0.002, 1, 30), seed: fc.nat() };

test.each([
  [
    'carrier',
    {
      rateHz: between(50e6, 160e6),
      offset: between(-2, 2),
      spread: between(0, 0.012),
      harmonic: between(0, 0.05),
      carrierHz: between(13.553e6, 13.567e6),
    },
  ],
  ['envelope', { rateHz: between(9e6, 40e6), spread: between(0, 0.005), carrierHz: fc.constant(0) }],
])(
  'any exchange, at any pair of bit rates, is read back from its %s',
  (_, scope) => {
    fc.assert(
      fc.property(exchange, fc.record({ ...antenna, ...scope }), (frames, options) => {
        const analysis = analyseWaveform(
          captureOf(frames, { ...options, offset: (options.offset ?? 0) * options.volts }),
        );
        expect(analysis.frames.map(contentOf)).toEqual(frames.map(contentOf));
        expect(analysis.undecoded).toEqual([]);
      }),
      { numRuns: RUNS, endOnFailure: true },
    );
  },
  600_000,
);

test('frames without a CRC are read, with their odd bits', () => {
  const frames = [
    REQA,
    { direction: 'picc', hex: '4403' },
    { hex: '932305', lastByteBits: 3 },
    { hex: 'A20400' },
    { direction: 'picc', hex: '0A', lastByteBits: 4 },
  ];
  expect(analyseWaveform(captureOf(frames)).frames).toMatchObject(frames);
});

test('a wrong CRC is shown, and rules out a pass', () => {
  const { frames, frameProblems } = analyseWaveform(captureOf([{ ...REQB, hex: '05000071FE' }]));
  expect(frames).toMatchObject([{ hex: '05000071FE', crcOk: false }]);
  expect(frameProblems.join()).toMatch(/wrong CRC/);
});

test('two cards that answer at once collide at the first bit in which they differ', () => {
  const [one, other] = ['0400', '4400'].map((hex) =>
    captureOf([REQA, { direction: 'picc', hex }], { carrierHz: 0, after: 40e-6 }),
  );
  const samples = one.samples.map((value, index) => Math.min(value, other.samples[index] ?? 1));
  expect(analyseWaveform({ ...one, samples }).frames[1]).toMatchObject({ name: 'ATQA', collisionAt: 6 });
});

test('a card whose subcarrier fades through zero as the level drifts is read', () => {
  const drive = driveOf([REQA, { direction: 'picc', hex: '0400' }]);
  const loads = drive.filter(({ level }) => level > 0);
  // What is left of the subcarrier is a spike at each of its edges.
  const faded = loads.flatMap(({ start, end }, n) => {
    const level = 1 - 0.1 * Math.cos((Math.PI * n) / loads.length);
    return [
      { start, end: start + periods(2), level: 1.08 },
      { start: start + periods(2), end, level },
      { start: end, end: end + periods(2), level: 1.08 },
    ];
  });
  const record = recordOf([...drive.filter(({ level }) => level === 0), ...faded], {
    carrierHz: 0,
    q: 3,
    spread: 0.001,
  });
  expect(analyseWaveform(record).frames.map(({ hex }) => hex)).toEqual(['26', '0400']);
});

test('a burst of interference does not hide the frames behind it', () => {
  const record = captureOf([REQA], { carrierHz: 0, rateHz: 10e6, before: 600e-6 });
  record.samples.fill(40, 100, 130);
  expect(analyseWaveform(record).frames).toMatchObject([{ name: 'REQA' }]);
});

test('noise just before a weak card’s answer does not move its start', () => {
  for (let seed = 0; seed < 150; seed++) {
    const options = { carrierHz: 0, rateHz: 30e6, spread: 0.004, seed, before: 60e-6 + seed * 13e-9 };
    const { frames } = analyseWaveform(captureOf([{ direction: 'picc', hex: '0400', load: 0.025 }], options));
    expect(
      frames.map(({ hex, start }) => [hex, Math.abs(start - 0.12e-6) < 0.08e-6]),
      `${seed}`,
    ).toEqual([['0400', true]]);
  }
});

test('an IQ recording is read by its magnitude', () => {
  const record = captureOf([REQA], { carrierHz: 0, rateHz: 10e6 });
  const turned = (wave) => record.samples.map((value, index) => value * wave(index / 7));
  const analysis = analyseWaveform({ ...record, samples: turned(Math.cos), quadrature: turned(Math.sin) });
  expect(analysis).toMatchObject({ kind: 'iq', frames: [{ name: 'REQA' }] });
});

test('each segment of a sequence is read by itself', () => {
  const record = captureOf([REQA]);
  const samples = Float32Array.from([...record.samples, ...record.samples.map((value) => -0.5 * value)]);
  const analysis = analyseWaveform({ ...record, samples, segmentStarts: [0, record.samples.length] });
  expect(analysis.frames.map(({ name }) => name)).toEqual(['REQA', 'REQA']);
  expect(analysis.measurements.map(({ name }) => name)).not.toContain('pcd.requestGuard');
});

test('another code’s modulation is shown as undecoded, and makes no frame', () => {
  const random = seededRandom(3);
  const half = periods(32);
  const manchester = Array.from({ length: 200 }, (_, bit) => (2 * bit + (random() < 0.5 ? 1 : 0)) * half);
  const analysis = analyseWaveform(
    recordOf(
      manchester.map((start) => ({ start, end: start + half, level: 0.8 })),
      { before: 200e-6, after: 200e-6 },
    ),
  );
  expect(analysis).toMatchObject({ frames: [], edges: [], undecoded: [{}] });
  expect(analysis.frameProblems.join()).toMatch(/could not be decoded/);
});

test('noise and random keying never crash the analysis, nor make a frame with a right CRC', () => {
  fc.assert(
    fc.property(fc.nat(), between(4, 300), between(0, 0.3), (seed, longest, spread) => {
      const random = seededRandom(seed);
      const samples = new Float32Array(20_000);
      for (let index = 0, level = 1; index < samples.length; index++) {
        if (random() < 1 / longest) level = random() < 0.5 ? 1 : random();
        samples[index] = Math.abs(level + spread * noise(random));
      }
      const { frames } = analyseWaveform({ name: '1', samples, sampleInterval: 40e-9, startTime: 0 });
      expect(frames.filter(({ crcOk }) => crcOk)).toEqual([]);
    }),
    { numRuns: RUNS, endOnFailure: true },
  );
}, 600_000);
