import { expect, test } from 'vitest';
import { devicesOf } from '../../core/bench/bench.ts';
import { BIT_RATES, CARD_TYPES } from '../../core/iso14443/constants.ts';
import { judge } from '../../core/judging/judge.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { waveformProof } from '../shared/card/reception.ts';
import { epassportChip } from './plan.ts';
import { extremeWaveforms, nominalWaveform } from './waveforms.ts';

const signal = new AbortController().signal;
const design = epassportChip.simulatedDevice(parseIcs(epassportChip, exampleIcs('epassport-chip')));
const ALL = CARD_TYPES.flatMap((type) =>
  BIT_RATES.flatMap((rate) => [nominalWaveform(type, rate), ...extremeWaveforms(type, rate)]),
);

/** What is out of tolerance when `sent` is synthesised, recorded and measured as if it were `claimed`. */
async function misses(sent, claimed = sent) {
  const bench = devicesOf(simulatorOf(design).open([]));
  await bench.fieldGenerator.setLevel(4.5, signal);
  const findings = waveformProof(claimed).measure(await waveformProof(sent).gather(bench, signal));
  const missed = judge(findings, epassportChip.limits).measurements.filter(({ verdict }) => verdict !== 'pass');
  return [
    ...findings.problems,
    ...missed.map(({ name, worst, reason }) => `${name} ${worst?.value} ${reason ?? 'is out'}`),
  ];
}

test.for(ALL)(
  'the analyser measures waveform %# (Type $type, $bitRate kbit/s) as its table has it',
  async (modulation) => {
    expect(await misses(modulation)).toEqual([]);
  },
);

test('a tester that sends a gentler waveform is found out', async () => {
  const [pause, edges] = [extremeWaveforms('A', 424)[0], extremeWaveforms('B', 106)[0]];
  expect(await misses({ ...pause, residual: 0.1 }, pause)).toContainEqual(expect.stringMatching(/^stimulus.a /));
  expect(await misses({ ...edges, index: 0.1 }, edges)).toEqual([expect.stringMatching(/^stimulus.m /)]);
});
