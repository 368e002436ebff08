// The analysis and the limits together, on records whose true values follow from the antenna's time constant.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyseWaveform } from '../../core/analysis/analyse-waveform.ts';
import { judgeAnalysis } from '../../core/analysis/analysis.ts';
import { worstEdgeFigures } from '../../core/analysis/edge-figure.ts';
import { analyseSidebands } from '../../core/analysis/sidebands.ts';
import { captureOf, driveOf, REQA, REQB, recordOf, tauOf } from '../../core/analysis/testing/exchanges.ts';
import { toHex } from '../../core/hex.ts';
import { periods } from '../../core/iso14443/constants.ts';
import { withCrc } from '../../core/iso14443/crc.ts';
import { excerpt } from '../../core/signal/waveform.ts';
import { LIMIT_SETS } from './limit-sets.ts';

const BASE = LIMIT_SETS['iso14443-2001'];
const judged = (record, set = 'iso14443-2001', options = {}) =>
  judgeAnalysis(analyseWaveform(record, options), LIMIT_SETS[set]);
const named = ({ measurements }, name) => measurements.find((each) => each.name === name);
const failures = ({ measurements }) => measurements.filter(({ verdict }) => verdict === 'fail').map(({ name }) => name);
const within = (value, tolerance) =>
  expect.toSatisfy((got) => Math.abs(got - value) <= tolerance, `${value} ± ${tolerance}`);
const crc = (type, ...bytes) => toHex(withCrc(type, bytes));
const ATQA = { direction: 'picc', hex: '0400', delay: periods(1172) + 0.1e-6 };
const ATQB = {
  direction: 'picc',
  type: 'B',
  hex: crc('B', 0x50, 1, 2, 3, 4, 0, 0, 0, 0, 0x77, 0x81, 0x71),
  delay: 120e-6,
};

test.each(Object.entries(LIMIT_SETS))('the ids of %s are unique', (_, limits) => {
  expect(new Set(limits.map(({ id }) => id)).size).toBe(limits.length);
});

describe('values', () => {
  test.each([100e6, 500e6, 2.5e9])('a pause sampled at %d S/s', (rateHz) => {
    const tau = tauOf(9);
    const result = judged(
      captureOf([REQA], { q: 9, rateHz, spread: 0.006, offset: 0.3, harmonic: 0.02, carrierHz: 13.563e6 }),
    );
    const t1 = periods(36) + tau * Math.log(0.9 / 0.95);
    const expected = { t1, t2: t1 - tau * Math.log(18), t3: tau * Math.log(9.5), t4: tau * Math.log(0.95 / 0.4) };
    for (const [name, value] of Object.entries(expected))
      expect(named(result, `pcd.${name}`).mean, name).toEqual(within(value, 20e-9));
    expect(named(result, 'pcd.carrier').mean).toEqual(within(13.563e6, 100));
    expect(result.verdict).toBe('pass');
  });

  test('a record in which the field comes on and goes off', () => {
    const off = (start, end) => ({ start, end, level: 0 });
    const result = judged(
      recordOf([off(-1, -150e-6), ...driveOf([REQA]), off(300e-6, 700e-6)], { before: 500e-6, after: -1e-6 }),
    );
    expect([result.verdict, named(result, 'pcd.t1').count]).toEqual(['pass', 7]);
  });

  test.each([REQA, REQB])('a record that starts at the first edge of $hex counts as truncated', (frame) => {
    expect(judged(captureOf([frame], { before: 2.5e-6 })).verdict).toBe('pass');
    expect(judged(captureOf([frame], { before: 0.3e-6 }))).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(/truncated/),
    });
  });

  test('a Type B exchange', () => {
    const result = judged(captureOf([REQB, ATQB, { ...REQB, delay: 100e-6 }], { spread: 0.006 }));
    const expected = {
      'pcd.m': [0.12, 0.002],
      'pcd.tf': [tauOf(7) * Math.log(9), 30e-9],
      'pcd.tr': [tauOf(7) * Math.log(9), 30e-9],
      'pcd.sofLow': [10.5, 0.01],
      'pcd.sofHigh': [2.5, 0.01],
      'pcd.egt': [1.5, 0.01],
      'pcd.eof': [10.5, 0.01],
      'pcd.tr2': [100e-6 + periods(11.5 * 128), 1e-6],
      'picc.tr0': [120e-6, 0.1e-6],
      'picc.tr1': [periods(16 * 120), 0.3e-6],
      'picc.egt': [1.5, 0],
      'picc.subcarrierOff': [1, 0.07],
    };
    for (const [name, [value, tolerance]] of Object.entries(expected))
      expect(named(result, name).mean, name).toEqual(within(value, tolerance));
    expect(result.verdict).toBe('pass');
  });

  test.each([
    [1, 0.32 * 1.6, 'pass'],
    [1, 0.32 * 1.45, 'fail'],
    [2, 0.118 * 7.6, 'fail'],
  ])('calibration coil %d at %d V rms: %s', (coil, volts, verdict) => {
    expect(judged(recordOf([], { volts: Math.SQRT2 * volts }), undefined, { coil }).verdict).toBe(verdict);
  });
});

describe('each limit is met just inside and broken just outside', () => {
  const fdt = (late) => [REQA, { ...ATQA, delay: periods(1172) + late - 0.1e-6 }];
  const selected = [{ hex: crc('A', 2, 0, 0xb0, 0, 0) }];
  const answer = (delay) => [...selected, { direction: 'picc', hex: crc('A', 2, 0x90, 0), delay }];
  test.each([
    ['pcd.t1', (pausePeriods) => [[{ ...REQA, pausePeriods }]], 40.4, 41.3],
    ['pcd.t1', (pausePeriods) => [[{ ...REQA, pausePeriods }]], 27.7, 26.8],
    ['pcd.t4', (q) => [[REQA], { q }], 18.5, 21],
    ['pcd.overshoot', (detuningHz) => [[REQA], { q: 12, detuningHz }], 0.55e6, 0.8e6],
    ['pcd.a', (residual) => [[{ ...REQA, residual }]], 0.03, 0.06],
    ['pcd.carrier', (carrierHz) => [[REQA], { carrierHz }], 13.566e6, 13.568e6],
    ['pcd.m', (index) => [[{ ...REQB, index }]], 0.082, 0.078],
    ['pcd.m', (index) => [[{ ...REQB, index }]], 0.138, 0.142],
    ['pcd.sofLow', (sofLowEtu) => [[{ ...REQB, sofLowEtu }]], 10.97, 11.03],
    ['pcd.sofHigh', (sofHighEtu) => [[{ ...REQB, sofHighEtu }]], 2.03, 1.97],
    ['pcd.eof', (eofEtu) => [[{ ...REQB, eofEtu }]], 10.03, 9.97],
    ['pcd.egt', (egtEtu) => [[{ ...REQB, egtEtu }]], 6, 6.08],
    ['pcd.egt', (egtEtu) => [[{ ...REQB, egtEtu }]], 0, -0.2],
    ['picc.fdt', (late) => [fdt(late)], 0.3e-6, 0.5e-6],
    ['picc.fdt', (late) => [fdt(late)], 0.1e-6, -0.1e-6],
    ['picc.fdt', (late) => [fdt(late)], 0.2e-6, 0.2e-6 + periods(128)],
    ['pcd.fdt', (delay) => [[REQA, ATQA, { hex: '9320', delay }]], periods(1180), periods(1160)],
    ['pcd.requestGuard', (gap) => [[REQA, { ...REQA, delay: periods(gap - 8 * 128 - 36) }]], 7005, 6995],
    ['picc.tr0', (count) => [[REQB, { ...ATQB, delay: periods(16 * count) }]], 65, 63],
    ['picc.tr0', (count) => [[REQB, { ...ATQB, delay: periods(16 * count) }]], 255, 257],
    ['picc.tr1', (tr1Periods) => [[REQB, { ...ATQB, tr1Periods }]], 199, 201],
    ['picc.sofLow', (sofLowEtu) => [[REQB, { ...ATQB, sofLowEtu }]], 10, 9.875],
    ['picc.egt', (egtEtu) => [[REQB, { ...ATQB, egtEtu }]], 2, 2.125],
    ['picc.subcarrierOff', (subcarrierOffEtu) => [[REQB, { ...ATQB, subcarrierOffEtu }]], 2, 2.25],
    ['pcd.tr2', (count) => [[REQB, ATQB, { ...REQB, delay: periods(16 * count - 1.5 * 128) }]], 34, 30],
  ])('%s', (name, make, inside, outside) => {
    expect(named(judged(captureOf(...make(inside))), name).verdict).toBe('pass');
    const result = judged(captureOf(...make(outside)));
    expect([result.verdict, named(result, name).verdict]).toEqual(['fail', 'fail']);
  });

  test('an answer to a block may come at any later point of the bit grid', () => {
    const late = (extra) =>
      named(judged(captureOf(answer(periods(1172 + 20 * 128 + extra) + 0.1e-6))), 'picc.fdt').verdict;
    expect([late(0), late(32), late(64)].sort()).toEqual(['fail', 'fail', 'pass']);
  });

  test('a value on its limit is undecided', () => {
    expect(judged(captureOf([{ ...REQB, sofLowEtu: 11 }]))).toMatchObject({
      verdict: 'inconclusive',
      reason: /closer to the limit/,
    });
  });

  test.each([
    [[{ ...REQB, index: 0.09, egtEtu: 0 }], {}, 'epassport', ['pcd.m', 'pcd.egt']],
    [[REQB], { q: 18 }, 'epassport', ['pcd.tf', 'pcd.tr']],
    [[REQB], { q: 26 }, 'iso14443-2016', ['pcd.tf', 'pcd.tr']],
    [[{ ...REQA, pausePeriods: 27.7 }], {}, 'iso14443-2016', ['pcd.t1']],
    [[{ hex: crc('A', 2, 1), bitRate: 848 }], { q: 3, rateHz: 250e6 }, 'iso14443-2016', ['pcd.a']],
  ])('%#: the other sets are stricter', (frames, options, set, expected) => {
    const record = captureOf(frames, options);
    expect([judged(record).verdict, failures(judged(record, set))]).toEqual(['pass', expected]);
  });
});

describe('one bad edge among good ones is found', () => {
  const withChange = (frames, change) =>
    judged(
      recordOf(
        driveOf(frames).flatMap((each, n) => (n === 3 ? change(each) : each)),
        { spread: 0.005 },
      ),
    );
  const then = (each, wait, length, level) => [each, { start: each.end + wait, end: each.end + wait + length, level }];
  const bump = (each, at, length, level) => [
    { ...each, end: each.start + at },
    { start: each.start + at, end: each.start + at + length, level },
    { ...each, start: each.start + at + length },
  ];
  test.each([
    ['pcd.t1', REQA, (each) => ({ ...each, end: each.start + 3.1e-6 })],
    ['pcd.overshoot', REQA, (each) => then(each, 0.8e-6, 0.8e-6, 1.13)],
    ['pcd.undershoot', REQA, (each) => then(each, 1.2e-6, 0.8e-6, 0.85)],
    ['pcd.rebound', REQA, (each) => bump(each, 0.7e-6, 0.3e-6, 0.25)],
    ['pcd.hr', REQB, (each) => then(each, 0.8e-6, 0.8e-6, 1.035)],
    ['pcd.reversals', REQB, (each) => bump(each, 0.2e-6, 0.2e-6, 1)],
    ['pcd.bitBoundary', REQB, (each) => ({ ...each, end: each.end + periods(20) })],
  ])('%s', (name, frame, change) => expect(failures(withChange([frame], change))).toEqual([name]));
});

describe('a poor record never passes, and its fault is named', () => {
  const good = captureOf([REQA, ATQA]);
  const mapped = (change) => ({ ...good, samples: good.samples.map(change) });
  test('the record that they start from passes', () => expect(judged(good).verdict).toBe('pass'));
  test.each([
    [/empty/, excerpt(good, 0, 0)],
    [/too short/, excerpt(good, 0, 100)],
    [/flat/, mapped(() => 0.5)],
    [/clipped/, mapped((value) => Math.max(-0.9, Math.min(0.9, value)))],
    [/clipped/, mapped((value) => Math.max(-0.8, value))],
    [/clipped/, { ...good, clipped: true }],
    [/undersampled: it has 50 MS/, captureOf([REQA], { rateHz: 50e6 })],
    [/undersampled: 20 MS/, captureOf([REQA], { rateHz: 20e6 })],
    [/undersampled: it has 10 MS/, captureOf([REQA], { rateHz: 10e6, carrierHz: 0 })],
    [/no 13.56 MHz signal/, captureOf([REQA], { carrierHz: 5e6 })],
    [/no 13.56 MHz signal/, mapped((_, index) => (index % 4000 < 2000 ? 1 : 0.8))],
    [/no Type A or Type B modulation/, recordOf([])],
    [/missing/, mapped((value, index) => (index === 15_000 ? Number.NaN : value))],
    [/truncated/, excerpt(good, 0, 7000)],
    [/truncated/, excerpt(good, 0, 30_000)],
    [/truncated/, excerpt(good, 6000, good.samples.length)],
  ])('%#: %s', (cause, record) => {
    expect(judged(record)).toMatchObject({ verdict: 'inconclusive', reason: expect.stringMatching(cause) });
  });

  test.each([
    ['A', [REQA, ATQA]],
    ['B', [REQB, ATQB]],
  ])(
    'a sound Type %s exchange that is cut inside a frame neither passes nor fails',
    (_, frames) => {
      const record = captureOf(frames, { rateHz: 100e6 });
      const whole = analyseWaveform(record).frames;
      const place = fc.tuple(fc.constantFrom(...whole), fc.integer({ min: 8, max: 92 }), fc.boolean());
      fc.assert(
        fc.property(place, ([{ start, end }, percent, keepStart]) => {
          const cut = Math.round((start + ((end - start) * percent) / 100 - record.startTime) / record.sampleInterval);
          const { verdict, reason } = judged(
            keepStart ? excerpt(record, 0, cut) : excerpt(record, cut, record.samples.length),
          );
          expect(verdict, reason).toBe('inconclusive');
        }),
        { numRuns: Number(process.env.CARDBENCH_RUNS ?? 40) },
      );
    },
    600_000,
  );

  test('a record of one pause is measured, and can fail', () => {
    const record = recordOf([{ start: 0, end: 3.3e-6, level: 0 }], { before: 3e-6, after: 4e-6, rateHz: 500e6 });
    expect(failures(judged(record))).toEqual(['pcd.t1']);
  });
});

describe('the limit mask', () => {
  function intrusions(frames, options) {
    const analysis = analyseWaveform(captureOf(frames, { spread: 0.001, ...options }));
    const figures = worstEdgeFigures(
      analysis,
      judgeAnalysis(analysis, LIMIT_SETS.epassport).measurements,
      LIMIT_SETS.epassport,
    );
    const enters = ({ series: [{ x, y }], mask }) =>
      mask.some((zone) => x.some((time, n) => time > zone.x0 && time < zone.x1 && y[n] > zone.y0 && y[n] < zone.y1));
    return figures.map((figure) => [figure.spans.map(({ label }) => label).join(), enters(figure)]);
  }
  test.each([
    [[REQA], {}, [['t1,t2,t3,t4', false]]],
    [[{ ...REQA, pausePeriods: 44 }], {}, [['t1,t2,t3,t4', true]]],
    [[REQA], { q: 24 }, [['t1,t2,t3,t4', true]]],
    [
      [REQB],
      {},
      [
        ['tf', false],
        ['tr', false],
      ],
    ],
    [
      [REQB],
      { q: 20 },
      [
        ['tf', true],
        ['tr', true],
      ],
    ],
  ])('%#: is entered by a bad edge only', (frames, options, expected) =>
    expect(intrusions(frames, options)).toEqual(expected),
  );
});

describe('sidebands', () => {
  /** A square subcarrier of depth d has sidebands of d/π, less what the antenna takes off at 1/16 of the carrier. */
  const sensed = (card, millivolts, rateHz) =>
    captureOf([{ direction: 'picc', ...card, load: 0.5 }], {
      q: 1,
      volts: (millivolts * 1e-3 * Math.PI * Math.hypot(1, 2 / 16)) / 0.5,
      rateHz,
    });
  test.each([
    [2001, { hex: '0400' }],
    [2011, { hex: '0400' }],
    [2001, { type: 'B', hex: '0078F0' }],
    [2011, { type: 'B', hex: '0078F0' }],
  ])('the window of %d on %j', (window, card) => {
    const result = judgeAnalysis(analyseSidebands(sensed(card, 20, 500e6), { fieldAPerM: 1.5, window }), BASE);
    for (const name of ['picc.lmaUpper', 'picc.lmaLower'])
      expect(named(result, name)).toMatchObject({ min: within(0.02, 4e-4), max: within(0.02, 4e-4), verdict: 'pass' });
  });

  test.each([
    [5.1, 2001, 'pass'],
    [4.8, 2001, 'fail'],
    [5.1, 2011, 'inconclusive'],
    [0, 2001, 'inconclusive'],
  ])('%d mV at 4.5 A/m and 125 MS/s, by the window of %d: %s', (millivolts, window, verdict) => {
    const record = millivolts ? sensed({ hex: '0400' }, millivolts, 125e6) : recordOf([]);
    expect(judgeAnalysis(analyseSidebands(record, { fieldAPerM: 4.5, window }), BASE).verdict).toBe(verdict);
  });
});
