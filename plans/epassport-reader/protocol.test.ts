import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { periods } from '../../core/iso14443/constants.ts';
import { nameFrames } from '../../core/iso14443/naming.ts';
import { lastBitOf, subcarrierPeriods } from '../../core/iso14443/transmission.ts';
import { countActions, describeActions, inBenchOrder, stepsOf } from '../../core/plan/schedule.ts';
import { MAX_MESSAGES_A_STEP } from '../../core/scenario/walk.ts';
import { readerBench } from '../../drivers/sim/reader/reader-bench.ts';
import { READER_FAULTS, SOUND_READER } from '../../drivers/sim/reader/reader-model.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { STEP_TIMEOUT } from '../shared/reader/reader-test.ts';
import { epassportReader } from './plan.ts';

const icsWith = (declarations) => exampleIcs('epassport-reader', declarations);
const run = (caseId, changes = {}, { keep, ...declarations } = {}) =>
  performCase(icsWith(declarations), caseId, (device) => readerBench(device, { ...SOUND_READER, ...changes }), keep);
const first = (_, index) => index === 0;
const ids = epassportReader.cases.map(({ id }) => id);
const emulated = epassportReader.cases.filter(({ needs }) => needs.some(({ role }) => role === 'cardEmulator'));
const manual = readFileSync(new URL('../../docs/plans/epassport-reader.md', import.meta.url), 'utf8');

test('has 22 cases, each with its clause in both documents and a row in the manual', () => {
  expect(ids).toHaveLength(22);
  for (const { id, clauses, basis, faults } of epassportReader.cases) {
    expect(clauses).toEqual([expect.stringContaining(`Amd 7, ${id}`), expect.stringMatching(/^ICAO.*, [345]\.\d/)]);
    const row = manual.split('\n').find((line) => line.startsWith(`| ${id} `));
    for (const word of [basis, ...faults]) expect(row, id).toContain(word);
  }
});

test('reaches each temperature once, and needs the actions that the manual states', () => {
  const steps = stepsOf(epassportReader, parseIcs(epassportReader, icsWith({ volume: { designType: '1' } })), ids);
  const [ordered, byClause] = [countActions(inBenchOrder(steps)), countActions(steps)];
  expect(ordered).toMatchObject({ temperature: 3, tuning: 7 });
  expect(manual).toContain(describeActions(ordered));
  expect(manual).toContain(describeActions(byClause));
});

describe('just inside and just outside a limit', () => {
  const fc = periods(1);
  const fs = subcarrierPeriods(1);
  test.each([
    ['M.5.1.1', { turnaround: 1172.1 * fc }, { turnaround: 1171.9 * fc }],
    ['M.5.1.2', { fdtWindow: [0.1 * fc, 0.41e-6] }, { fdtWindow: [0.1 * fc, 0.39e-6] }],
    ['M.5.1.2', { fdtWindow: [0.1 * fc, 1e-6] }, { fdtWindow: [-0.1 * fc, 1e-6] }],
    ['M.5.2', { requestInterval: 7000.1 * fc }, { requestInterval: 6999.9 * fc }],
    ['M.5.3', { riseLagEtu: 0.11 }, { riseLagEtu: 0.14 }],
    ['M.5.4', { sofLowEtu: 10.05, sofHighEtu: 2.95, eofEtu: 10.95 }, { eofEtu: 9.95 }],
    ['M.5.5', { egtEtu: 1.05 }, { egtEtu: 0.95 }],
    ['M.5.5', { egtEtu: 5.95 }, { egtEtu: 6.05 }],
    ['M.5.6', { leastTr0: 63.9 * fs }, { leastTr0: 64.1 * fs }],
    ['M.5.6', { atqbWait: 256.1 * fs }, { atqbWait: 255.9 * fs }],
    ['M.5.6', { tr1Window: [79.9 * fs, 200.1 * fs] }, { tr1Window: [80.1 * fs, 200.1 * fs] }],
    ['M.6.3', { pollingPause: 5e-3 }, { pollingPause: 4.8e-3 }],
    ['M.4.2', { sensitivityV: 13e-3, lossPerDoubling: 0 }, { sensitivityV: 13.2e-3, lossPerDoubling: 0 }],
  ])('%s %j', async (caseId, inside, outside) => {
    const results = [await run(caseId, inside, { keep: first }), await run(caseId, outside, { keep: first })];
    expect(results.map(({ verdict }) => verdict)).toEqual(['pass', 'fail']);
  });
});

test('M.5.1.2 answers commands that end in either bit', async () => {
  const { evidence } = await run('M.5.1.2');
  const selects = nameFrames(evidence.latest.frames).filter(({ name }) => name === 'SELECT');
  expect(selects.map(lastBitOf).sort()).toEqual([0, 1]);
});

test('M.5.5 shows the base standard’s verdict beside its own', async () => {
  const { measurements } = await run('M.5.5', { egtEtu: 0.5 }, { keep: first });
  expect(measurements.slice(0, 2)).toMatchObject([
    { use: 'result', verdict: 'fail' },
    { use: 'information', verdict: 'pass' },
  ]);
});

test.each(['M.5.1.2', 'M.5.6'])('%s reports the values for improved interoperability apart', async (caseId) => {
  const tight = READER_FAULTS['tight-windows'].changes;
  const apart = ({ verdict, measurements }) => [
    verdict,
    measurements.find(({ use }) => use === 'information')?.verdict,
  ];
  const options = { improvedInteroperability: true };
  expect(apart(await run(caseId, tight))).toEqual(['pass', undefined]);
  expect(apart(await run(caseId, tight, { options }))).toEqual(['pass', 'fail']);
  expect(apart(await run(caseId, {}, { options }))).toEqual(['pass', 'pass']);
});

describe('M.4.2', () => {
  const at = (label) => (step) =>
    step.label === label && step.position.point === 'A5' && step.temperature.celsius === 23;

  test('records the adjustments, and tries both types at every rate', async () => {
    const { evidence } = await run('M.4.2', {}, { keep: at('18 MHz, 3 A/m') });
    expect(evidence.setModulation.value).toBeCloseTo(13.1e-3, 3);
    expect(evidence.height.value).toBeGreaterThan(5);
    const lastAnswers = Object.values(evidence).flatMap(({ frames }) => frames?.at(-1) ?? []);
    expect(new Set(lastAnswers.map(({ type, bitRate }) => type + bitRate)).size).toBe(8);
  });

  test('leaves out a field that the reader does not reach, unless it is the least', async () => {
    expect((await run('M.4.2', {}, { keep: at('15 MHz, 7 A/m') })).verdict).toBe('not-applicable');
    expect((await run('M.4.2', { centreField: 1.5 }, { keep: at('15 MHz, 2 A/m') })).verdict).toBe('inconclusive');
  });

  test('is stricter with a falling load modulation', async () => {
    const [reader, keep] = [{ sensitivityV: 6e-3 }, at('15 MHz, 4 A/m')];
    expect((await run('M.4.2', reader, { keep })).verdict).toBe('pass');
    expect((await run('M.4.2', reader, { keep, options: { fallingLoadModulation: true } })).verdict).toBe('fail');
  });

  test('finds a receiver that fails only away from room temperature', async () => {
    const keep = (step) => step.label === '15 MHz, 2 A/m' && step.position.point === 'A5';
    const { outcomes } = await run('M.4.2', { lossPerKelvin: 0.3 }, { keep });
    expect(outcomes.map(({ verdict }) => verdict)).toEqual(['pass', 'fail', 'fail']);
  });
});

test.each(emulated.map(({ id }) => id).filter((id) => id !== 'M.4.2'))(
  '%s passes a reader with no CID, two bit rates and no chaining',
  async (caseId) => {
    const declarations = { bitRates: [424, 106], options: { readerChaining: false } };
    expect((await run(caseId, { cid: 0, polledTypes: ['B', 'A'] }, declarations)).verdict).toBe('pass');
  },
);

test('the frame size is still tested where chaining is declined', async () => {
  const options = { readerChaining: false };
  expect((await run('M.6.2.1', { 'ignores-fsc': true }, { options })).verdict).toBe('fail');
});

test.each([
  ['silent', 'inconclusive'],
  ['babbling', 'fail'],
])('a %s reader ends every step within its time-out, as %s', async (slip, verdict) => {
  for (const { id } of emulated) {
    const outcome = await run(id, { [slip]: true }, { keep: first });
    expect(outcome.verdict, id).toBe(verdict);
    for (const { frames, end } of Object.values(outcome.evidence).filter(({ kind }) => kind === 'trace')) {
      expect(end).toBeLessThanOrEqual(STEP_TIMEOUT);
      expect(frames.length).toBeLessThanOrEqual(MAX_MESSAGES_A_STEP);
    }
  }
});
