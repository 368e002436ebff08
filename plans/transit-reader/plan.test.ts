import { expect, test } from 'vitest';
import { periods } from '../../core/iso14443/constants.ts';
import { evaluateStep } from '../../core/plan/evaluate.ts';
import { stepsOf } from '../../core/plan/schedule.ts';
import { readerBench } from '../../drivers/sim/reader/reader-bench.ts';
import { SOUND_GATE } from '../../drivers/sim/reader/reader-model.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { exampleLabData } from '../../main/campaign/lab-data.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { PLANS } from '../plans.ts';
import { transitReader as plan } from './plan.ts';

const lab = exampleLabData(plan);
const steps = (id, declarations) =>
  stepsOf(plan, parseIcs(plan, exampleIcs(plan.id, declarations)), [id], lab).map(({ step }) => step);
const places = (list) => [...new Set(list.map(({ key, position }) => `${key[4]}@${position.point}`))].join(' ');
const perform = (id, changes, keep) =>
  performCase(exampleIcs(plan.id), id, (design) => readerBench(design, { ...SOUND_GATE, ...changes }), keep);
const first = (_, index) => index === 0;
const keyed =
  (wanted) =>
  ({ key }) =>
    key === wanted;
const inRangeA = (...names) => names.map((name) => `1@${name} 2@${name} 3@${name}`).join(' ');

test.each([
  ['ifm', `${inRangeA('A1', 'A2', 'A3', 'A4', 'A5', 'A6', 'A7')} 3@B1 3@B2 3@B3`, '1@A1 2@A1 3@B1', '1@A2 3@B2'],
  ['common', inRangeA('A1', 'A1,1', 'A1,2', 'A1,3', 'A1,4', 'A2'), '1@A1 2@A1 3@A1', '1@A2 3@A2'],
])('the positions and Reference PICCs of an %s reader', (readerKind, all, waveform, whenCold) => {
  for (const id of ['PCD.FIELD', 'TC_PCD_D_TADT', 'PCD.RECEPTION']) expect(places(steps(id, { readerKind }))).toBe(all);
  expect(places(steps('PCD.WAVE-B', { readerKind }))).toBe(waveform);
  const cold = steps('PCD.RECEPTION', { readerKind }).filter(({ temperature }) => temperature.celsius === -20);
  expect(places(cold)).toBe(whenCold);
  expect(cold[0].temperature.toleranceC).toBe(3);
});

test('both load voltages are tried, and range B has a minimum of its own', () => {
  const labels = (point) => [
    ...new Set(
      steps('PCD.FIELD')
        .filter(({ position }) => position.point === point)
        .map(({ label }) => label),
    ),
  ];
  expect(labels('A1').slice(0, 3)).toEqual([
    'Reference PICC 1, Hmin of 1.5 A/m at 4.5 V',
    'Reference PICC 1, Hmin of 1.5 A/m at 6 V',
    'Reference PICC 1, Hmax of 7.5 A/m at 3 V',
  ]);
  expect(labels('B1')).toEqual([
    'Reference PICC 3, range B, Hmin of 2.2 A/m (example) at 4.5 V',
    'Reference PICC 3, Hmax of 8.5 A/m at 3 V',
  ]);
});

test('detection time runs from each start to the first I-block, and only its average is held to 250 ms', async () => {
  const { evidence, measurements, figures } = await perform('TC_PCD_D_TADT', {}, first);
  expect(new Set(figures[0].series[0].y).size).toBe(10);
  const mean = measurements.find(({ name }) => name === 'pcd.meanDetectionTime').mean;
  const [step] = steps('TC_PCD_D_TADT');
  /** The reader dawdles before its first I-block, in one start only. */
  function withMean(seconds) {
    const { frames, ...trace } = evidence['start-4'];
    const by = 10 * (seconds - mean);
    const late = frames.slice(-2).map((frame) => ({ ...frame, start: frame.start + by, end: frame.end + by }));
    const delayed = { ...trace, frames: [...frames.slice(0, -2), ...late] };
    return evaluateStep(step, { ...evidence, 'start-4': delayed }, lab.limits).verdict;
  }
  expect([0.2499, 0.2501].map(withMean)).toEqual(['pass', 'fail']);
  expect((await perform('TC_PCD_D_TADT', {}, first)).evidence.seed.hex).not.toBe(evidence.seed.hex);
});

test('a card that answered before its start proves nothing', async () => {
  const { evidence } = await perform('TC_PCD_D_TBDT', {}, first);
  const swapped = { ...evidence, 'start-10': evidence['start-1'] };
  expect(evaluateStep(steps('TC_PCD_D_TBDT')[0], swapped, lab.limits).verdict).toBe('inconclusive');
});

test.each([
  ['TC_PCD_D_TADT', { silent: true }, first, 'inconclusive'],
  ['TC_PCD_D_AFI', { silent: true }, first, 'inconclusive'],
  ['TC_PCD_D_RFU', { extendedAtqb: undefined }, keyed('sfgi-B'), 'not-applicable'],
  ['TC_PCD_D_RFU', { 'no-wait-after-sfgi-15': true }, keyed('sfgi-B'), 'fail'],
  ['TC_PCD_D_RFU', { 'no-wait-after-sfgi-15': true, turnaround: periods(4097) }, keyed('sfgi-A'), 'pass'],
  ['TC_PCD_D_RFU', { 'no-wait-after-sfgi-15': true, turnaround: periods(4095) }, keyed('sfgi-A'), 'fail'],
  ['TC_PCD_D_RFU', { 'overlooks-cid-bits': true }, keyed('cid-B'), 'fail'],
  ['TC_PCD_D_RFU', { 'grants-any-wtxm': true }, keyed('wtxm-B'), 'fail'],
  ['TC_PCD_D_RFU', { 'fwi-15-as-0': true }, keyed('fwi-B'), 'fail'],
  ['TC_PCD_D_RFU', { 'refuses-rfu-frame-size': true }, keyed('frame-size-B'), 'fail'],
  ['TC_PCD_D_RFU', { cid: 0 }, keyed('cid-A'), 'pass'],
])('%s with %j', async (id, changes, keep, verdict) => {
  expect((await perform(id, changes, keep)).verdict).toBe(verdict);
});

test('the reader is offered the weakest load modulation for the field in that position', async () => {
  const { outcomes } = await perform(
    'PCD.RECEPTION',
    {},
    ({ key, temperature }) => key === 'picc3-15000000' && temperature.celsius === 23,
  );
  const shares = outcomes.map(
    ({ evidence }) => evidence.setModulation.value / Math.min(12.5e-3, 0.02 / Math.sqrt(evidence.equalField.value)),
  );
  expect(shares).toEqual(Array(10).fill(expect.closeTo(0.985, 2)));
});

test.each(['pxd', 'transit-reader', 'transit-card'])(
  '%s has no limit of the ePassport standards, and no id twice',
  (id) => {
    const { limits } = PLANS.find((each) => each.id === id);
    expect(limits.filter(({ standard }) => /Amd 7|ICAO/.test(standard))).toEqual([]);
    expect(new Set(limits.map((limit) => limit.id)).size).toBe(limits.length);
  },
);
