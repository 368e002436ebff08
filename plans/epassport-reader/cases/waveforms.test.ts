import { expect, test } from 'vitest';
import { captureOf, REQA, REQB } from '../../../core/analysis/testing/exchanges.ts';
import { judge } from '../../../core/judging/judge.ts';
import { excerpt } from '../../../core/signal/waveform.ts';
import { exampleIcs } from '../../../testing/campaigns.ts';
import { readerDeclarations } from '../ics.ts';
import { READER_LIMITS } from '../limits.ts';
import { typeAWaveform, typeBWaveform } from './waveforms.ts';

const example = exampleIcs('epassport-reader', { bitRates: [424, 106, 848] });
const ics = { ...example, declarations: readerDeclarations.parse(example.declarations) };
const steps = [typeAWaveform, typeBWaveform].flatMap((each) => each.steps(ics));

function judged(key, waveform) {
  const findings = steps
    .find((step) => step.key === key)
    .measure({ waveform: { kind: 'capture', origin: 'imported', waveform } });
  return judge(findings, READER_LIMITS);
}

test('each type is tested at every declared bit rate', () => {
  expect([...new Set(steps.map(({ key }) => key))]).toEqual(['A-106', 'A-424', 'A-848', 'B-106', 'B-424', 'B-848']);
});

test('a record that holds only some pauses or edges is enough', () => {
  expect(judged('A-106', excerpt(captureOf([REQA]), 0, 5500)).verdict).toBe('pass');
  expect(judged('B-106', excerpt(captureOf([REQB]), 0, 16_500)).verdict).toBe('pass');
});

test.each([
  ['A-424', REQA],
  ['B-106', REQA],
  ['B-424', REQB],
  ['A-106', REQB],
])('%s is not passed by a record of another type or bit rate', (key, frame) => {
  expect(judged(key, captureOf([frame]))).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringMatching(/does not show a Type/),
  });
});
