import { expect, test } from 'vitest';
import { exampleIcs } from '../../testing/campaigns.ts';
import { networkBench, runOn } from '../../testing/instruments.ts';
import { checkPortResult } from './evidence.ts';

test.each([
  ['contact-card', ['5.4', '6.4', '7.1.1', '7.3.8'], 'no-retransmission'],
  ['contact-reader', ['8.1', '9.1.2', '9.3.7'], 'no-retransmission'],
])('%s runs over the adapter protocol', async (plan, caseIds, fault) => {
  const { bench } = await networkBench();
  const { results } = await runOn(
    { ...bench, faults: [fault] },
    { ics: exampleIcs(plan, { voltageClasses: ['B'] }), caseIds },
  );
  const verdicts = results.cases.filter(({ id }) => caseIds.includes(id)).map(({ verdict }) => verdict);
  expect([results.simulated, verdicts]).toEqual([true, caseIds.map(() => 'pass').with(-1, 'fail')]);
});

test('a port’s unsound characters are an error', () => {
  expect(() => checkPortResult('contactTester', 'read', { characters: [{ start: 0, byte: 256 }] })).toThrow(
    /contactTester.read is not valid. characters.0.byte/,
  );
});
