import { expect, test } from 'vitest';
import { roughDuration, secondsLeft } from './pace.ts';
import { captureReuse, standingAttempt } from './results.ts';

test.each([
  [['fail', 'pass'], 'pass'],
  [['pass', 'fail'], 'fail'],
  [['fail', 'not-run'], 'fail'],
  [['fail', 'error', 'inconclusive'], 'fail'],
  [['pass', 'inconclusive'], 'inconclusive'],
  [['error', 'pass'], 'pass'],
])('of the attempts %j, the one that counts is %s', (verdicts, expected) => {
  expect(standingAttempt(verdicts.map((verdict) => ({ verdict }))).verdict).toBe(expected);
});

test('time left follows the pace so far, without breaks and skips', () => {
  const at = (seconds, verdict = 'pass') => ({ verdict, endedAt: new Date(seconds * 1000).toISOString() });
  expect(secondsLeft([at(0), at(10)], 5)).toBeUndefined();
  expect(secondsLeft([at(0), at(10), at(10, 'not-run'), at(20), at(90_000), at(90_010)], 30)).toBe(300);
  expect([59, 300, 3600, 7500].map(roughDuration)).toEqual([
    'under a minute',
    'about 5 min',
    'about 1 h',
    'about 2 h 5 min',
  ]);
});

test('an imported capture may serve two tests at one position, but not two positions', () => {
  const step = (positionId, origin = 'imported') => ({
    sample: 'S',
    positionId,
    standing: { evidence: { w: { kind: 'capture', origin, sha256: 'a', fileName: 'one.csv' } } },
  });
  expect(captureReuse([step('A1'), step('A1')])).toBeUndefined();
  expect(captureReuse([step('A1', 'simulated'), step('A2', 'simulated')])).toBeUndefined();
  expect(captureReuse([step('A1'), step('A2')])).toMatch(/one\.csv/);
});
