import { describe, expect, test } from 'vitest';
import { manualBench } from '../../core/bench/bench-config.ts';
import { withCrc } from '../../core/iso14443/crc.ts';
import { typeAPauses, typeBLows } from '../../core/iso14443/line-code.ts';
import { NOMINAL_FRAMING } from '../../core/iso14443/test-signal.ts';
import { outlineOf } from '../../core/plan/outline.ts';
import { noise, seededRandom } from '../../core/random.ts';
import { wav } from '../../drivers/files/testing/writers.ts';
import { pxdBench } from '../../drivers/sim/pxd/pxd-bench.ts';
import { SOUND_PXD } from '../../drivers/sim/pxd/pxd-model.ts';
import { createCampaign, parseIcs } from '../../main/campaign/create.ts';
import { exampleIcs, resultsIn, scratchWorkbench } from '../../testing/campaigns.ts';
import { corpusPath } from '../../testing/outside.ts';
import { scratchFile } from '../../testing/scratch.ts';
import { performCase } from '../../testing/steps.ts';
import { pxd } from './plan.ts';

const ofTypes = (...types) => exampleIcs('pxd', { piccMode: { ...exampleIcs('pxd').declarations.piccMode, types } });
const built = (changes) => (design) => pxdBench(design, { ...SOUND_PXD, ...changes });
const perform = (id, changes, ics = exampleIcs('pxd')) => performCase(ics, id, built(changes));

/** 8.3.2.1 on cycles of these milliseconds on and off. */
function watched(cycles, resolution = 0) {
  let time = 0.01;
  const on = [...cycles, [10, 1]].map(([onMs, offMs]) => {
    const start = time;
    time += (onMs + offMs) / 1000;
    return { start, end: start + onMs / 1000 };
  });
  const trace = { kind: 'trace', origin: 'simulated', frames: [], field: { start: 0, end: time, on, resolution } };
  const fieldMonitor = { device: { record: async () => trace } };
  return performCase(exampleIcs('pxd'), '8.3.2.1', (design) => ({ ...built({})(design), fieldMonitor }));
}
const usual = (count) => Array.from({ length: count }, () => [20, 300]);

test.each([
  ['a spread of 5.01 ms', [...usual(9), [20, 305.01]], 'pass'],
  ['a spread of 4.99 ms', [...usual(9), [20, 304.99]], 'fail'],
  ['a cycle of 999.9 ms', [...usual(9), [20, 979.9]], 'pass'],
  ['a cycle of 1000.1 ms', [...usual(9), [20, 980.1]], 'fail'],
  ['a PICC Mode just longer than its PCD Mode', [...usual(9), [200, 200.1]], 'pass'],
  ['a PICC Mode just shorter', [...usual(9), [200, 199.9]], 'fail'],
  ['nine good cycles', [...usual(8), [20, 320]], 'inconclusive'],
  ['nine cycles that do not vary', usual(9), 'inconclusive'],
  ['two cycles, one too long', [...usual(1), [20, 1200]], 'fail'],
  ['a burst too short for a poll', [...usual(9), [4.9, 320]], 'inconclusive'],
  ['no cycle', [], 'inconclusive'],
])('8.3.2.1: %s', async (_, cycles, verdict) => {
  expect((await watched(cycles)).verdict).toBe(verdict);
});

test('a spread that the record cannot resolve is undecided', async () => {
  expect((await watched([...usual(9), [20, 305.2]], 1e-4)).verdict).toBe('inconclusive');
});

test.each([
  ['8.3.2.2.1', { pollingPause: 5.01e-3 }, 'pass'],
  ['8.3.2.2.1', { pollingPause: 4.8e-3 }, 'fail'],
  ['8.3.2.3.1', { startUp: 4.99e-3 }, 'pass'],
  ['8.3.2.3.1', { startUp: 5.01e-3 }, 'fail'],
  ['8.3.2.3.2', { resumesAfter: 0.999 }, 'pass'],
  ['8.3.2.3.2', { resumesAfter: 1.001 }, 'fail'],
  ['8.3.2.3.2', { resumesAfter: 60 }, 'fail'],
  ['8.3.2.3.2', { patience: 2 }, 'fail'],
  ['8.3.2.2.2', { silent: true }, 'inconclusive'],
  ['8.3.2.2.1', { silent: true }, 'fail'],
])('%s with %j: %s', async (id, changes, verdict) => {
  expect((await perform(id, changes)).verdict).toBe(verdict);
});

test.each(['A', 'B'])('a device of Type %s alone passes in PICC Mode, and not if it has the other', async (type) => {
  const other = (design) => built({})({ ...design, card: { ...design.card, types: [type === 'A' ? 'B' : 'A'] } });
  for (const id of ['8.3.2.3.1', '8.3.2.3.2']) {
    expect((await perform(id, {}, ofTypes(type))).verdict).toBe('pass');
    expect((await performCase(ofTypes(type), id, other)).verdict).toBe('fail');
  }
});

test('a device that does not activate the card leaves 8.3.2.2.2 undecided', async () => {
  expect((await perform('8.3.2.2.2', { polledTypes: ['A'] })).outcomes.map(({ verdict }) => verdict)).toEqual([
    'pass',
    'inconclusive',
  ]);
});

test('the ICS rules cases out', () => {
  const ics = ofTypes('A');
  ics.declarations.alternates = false;
  const { cases } = outlineOf(
    pxd,
    parseIcs(pxd, ics),
    pxd.cases.map(({ id }) => id),
  );
  expect(cases.filter((each) => each.notApplicable).map(({ id }) => id)).toEqual([
    ...['8.3.2.1', '8.3.2.2.1', '8.3.2.2.2', '8.3.2.3.1', '8.3.2.3.2', 'G.5.7'],
    ...['FRAMING', 'TR2', 'STATES-B', 'ANTICOLL-B', 'ATTRIB'].map((id) => `PICC.${id}`),
  ]);
});

test('the simulated device keeps the waveform limits at every bit rate', async () => {
  const ics = exampleIcs('pxd');
  ics.declarations.pcdMode.bitRates = [106, 212, 424, 848];
  const { outcomes } = await performCase(ics, 'PCD.WAVE-A', built({}), (_, index) => index < 4);
  expect(outcomes.map(({ verdict }) => verdict)).toEqual(Array(4).fill('pass'));
});

describe('an imported recording', () => {
  /** A noisy envelope of eleven switchings on, each with REQA and then REQB. */
  function recording(rate, { foreign = false, plainMs = 5.2, offMs = (index) => 14 + index } = {}) {
    const levels = new Float32Array(Math.round(0.37 * rate));
    const set = (from, to, level) => levels.fill(level, Math.round(from * rate), Math.round(to * rate));
    for (let [index, start] = [0, 2e-3]; index < 11; start += 12.5e-3 + offMs(index++) / 1000) {
      set(start, start + 12.5e-3, 1);
      for (const at of typeAPauses(Uint8Array.of(0x26), 106, 7)) set(start + 5.2e-3 + at, start + 5.2026e-3 + at, 0);
      if (foreign) for (let at = 8e-3; at < 8.3e-3; at += 4.72e-6) set(start + at, start + at + 2.36e-6, 0.8);
      const reqb = start + 5.28e-3 + plainMs / 1000;
      for (const low of typeBLows(withCrc('B', [5, 0, 0]), 106, NOMINAL_FRAMING))
        set(reqb + low.start, reqb + low.end, 0.79);
    }
    const random = seededRandom(1);
    const codes = Int16Array.from(levels, (level) => 20_000 * Math.abs(level + 0.004 * noise(random)));
    return { name: 'field.wav', path: scratchFile('field.wav', wav(new Uint8Array(codes.buffer), { rate })) };
  }

  /** Gives the files one after the other. Returns what was said against each, and the step. */
  async function imported(caseId, files, campaign = undefined, workbench = scratchWorkbench()) {
    const bench = manualBench(['chamber', 'positioner', 'fieldMonitor']);
    const own =
      campaign ?? createCampaign(workbench.store, { plan: pxd, ics: exampleIcs('pxd'), bench, caseIds: [caseId] });
    const runner = workbench.startRun(own.id);
    if (campaign) runner.repeat(own.outline.steps[0].id);
    const refusals = [];
    const answer = () => {
      const { prompt } = runner.state;
      if (prompt?.problem) refusals.push(prompt.problem);
      if (prompt) runner.answer(prompt.id, prompt.input?.kind === 'file' ? { file: files.shift() } : { text: '23' });
    };
    const unsubscribe = workbench.events.subscribe(() => setImmediate(answer));
    await runner.stopped;
    unsubscribe();
    return { workbench, campaign: own, refusals, step: resultsIn(workbench, own).cases[0].steps[0] };
  }

  test('gives the cycles at 20 kS/s, and a repeat is kept beside a failure', async () => {
    const { workbench, campaign, step: first } = await imported('8.3.2.1', [recording(20e3, { offMs: () => 20 })]);
    expect(first.standing.reason).toMatch(/^Longest less shortest PICC Mode is 0/);
    const { step } = await imported('8.3.2.1', [recording(20e3)], campaign, workbench);
    expect([step.verdict, step.attemptCount]).toEqual(['pass', 2]);
    expect(step.standing.measurements[0]).toMatchObject({
      count: 10,
      min: expect.closeTo(0.0265, 3),
      max: expect.closeTo(0.0355, 3),
    });
    const [figure] = (await workbench.evaluateAgain(campaign, step.standing)).figures;
    expect(figure.series[0].y.filter(Boolean)).toHaveLength(22);
  });

  test('gives the polling at 2.5 MS/s, once a slow one has been refused', async () => {
    const { refusals, step } = await imported('8.3.2.2.1', [recording(20e3), recording(2.5e6)]);
    expect(refusals).toEqual([expect.stringMatching(/commands cannot be read/)]);
    expect(step.verdict, step.standing.reason).toBe('pass');
  });

  test('counts a poll in some other code as modulation', async () => {
    const { step } = await imported('8.3.2.2.1', [recording(2.5e6, { foreign: true })]);
    expect(step.standing.reason).toMatch(/^Plain field before Type B is 2(\.\d+)? ms/);
  });

  test('of a reader and a card, whose answers stand far above the field, does not pass', async (context) => {
    const name = 'test_NFC-A_106kbps_212kbps_001.wav';
    const { step } = await imported('8.3.2.1', [{ name, path: corpusPath(context, 'recordings', name) }]);
    expect([step.verdict, step.standing.reason]).toEqual(['inconclusive', expect.stringMatching(/and no card/)]);
  });

  test('shows a request that comes too soon', async () => {
    const { step } = await imported('8.3.2.2.1', [recording(4e6, { plainMs: 4.9 })]);
    expect(step.standing.reason).toMatch(/^Plain field before Type B is 4\.\d+ ms; the limit is > 5 ms/);
  });
});
