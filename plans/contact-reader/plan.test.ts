import { expect, test } from 'vitest';
import { contactReaderBench } from '../../drivers/sim/contact/reader-bench.ts';
import { SOUND_CONTACT_READER } from '../../drivers/sim/contact/reader-model.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { contactReader } from './plan.ts';

const first = (_, index) => index === 0;

function run(caseId, changes, { declarations, design, keep } = {}) {
  const open = (device) => contactReaderBench({ ...device, ...design }, { ...SOUND_CONTACT_READER, ...changes });
  return performCase(exampleIcs('contact-reader', declarations), caseId, open, keep);
}

test('has 22 cases, and those after 9.2.3 are reconstructed', () => {
  const ids = (basis) => contactReader.cases.flatMap((each) => (each.basis === basis ? each.id : [])).join(' ');
  expect(ids('standard')).toBe('8.1 8.2 8.3 8.4 8.5 8.6 8.7 9.1.1 9.1.2 9.2.1 9.2.2 9.2.3');
  expect(ids('reconstructed')).toBe('9.3.1 9.3.2 9.3.3 9.3.4 9.3.5 9.3.6 9.3.7 9.3.8 9.3.9 A.2');
});

test.each([
  ['8.4', 'dutyCycle', 0.41, 0.39],
  ['8.4', 'dutyCycle', 0.59, 0.61],
  ['8.2', 'transientOhms', 5.5, 6.3],
  ['9.1.1', 'coldResetClocks', 400, 399],
  ['9.1.1', 'clockHz', 4.99e6, 5.01e6],
  ['9.1.2', 'warmResetClocks', 400, 399],
  ['9.2.2', 'mostRefusals', 3, 2],
  ['9.2.2', 'mostRefusals', 4, 5],
  ['9.2.3', 'mostParityErrors', 3, 2],
  ['9.2.3', 'mostParityErrors', 4, 5],
  ['9.2.3', 'workPatience', 1, 0.9999],
  ['9.3.2', 'blockPatience', 1, 0.9999],
  ['9.3.5', 'blockGuardEtu', 22, 21.99],
])('%s passes %s = %d, and fails %d', async (caseId, parameter, good, bad) => {
  const verdicts = [
    await run(caseId, { [parameter]: good }, { keep: first }),
    await run(caseId, { [parameter]: bad }, { keep: first }),
  ];
  expect(verdicts.map(({ verdict }) => verdict)).toEqual(['pass', 'fail']);
});

test('a reader may ask again once or twice, but not never or three times', async () => {
  const verdicts = [];
  for (const mostRetries of [0, 1, 2, 3])
    verdicts.push((await run('9.3.6', { mostRetries }, { keep: ({ key }) => key !== 'once' })).verdict);
  expect(verdicts).toEqual(['fail', 'pass', 'pass', 'fail']);
});

test('a reader that opens with S(IFS request) passes every T=1 case', async () => {
  for (const { id } of contactReader.cases.filter(({ basis }) => basis === 'reconstructed'))
    expect(await run(id, { announcesIfsd: true })).toMatchObject({ verdict: 'pass' });
});

test('a reader for class C and T=1 alone passes, with long commands', async () => {
  const declarations = {
    voltageClasses: ['C'],
    protocols: [1],
    testScenario: [`00D60000FF${'5A'.repeat(255)}`, '00B0000000'],
  };
  for (const caseId of ['8.1', '8.2', '8.3', '8.4', '8.5', '8.7', '9.1.1', '9.3.1', '9.3.2'])
    expect(await run(caseId, {}, { declarations })).toMatchObject({ verdict: 'pass' });
});

test.each([
  ['9.2.1', { design: { rates: [] } }, /did not select F = 512, D = 8/],
  ['9.3.2', { declarations: { rates: ['96'] } }, /at 16 clock cycles an etu/],
  ['8.1', { design: { classes: ['A'] } }, /has to reset the card/],
  ['8.2', { design: { clockStop: false } }, /no capture of the time in which the clock is stopped/],
])('%s is inconclusive with %j', async (caseId, options, reason) => {
  expect(await run(caseId, {}, options)).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringMatching(reason),
  });
});
