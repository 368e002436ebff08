import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PLANS, planById } from '../../plans/plans.ts';
import { cardbench } from '../../testing/cli.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { VERSION } from '../version.ts';
import { recordInWords, recordOf } from './record.ts';
import { checkPlan } from './selftest.ts';

const reader = planById('epassport-reader');
const guardTime = reader.cases.find(({ id }) => id === 'M.5.2');

test.each(PLANS.map((plan) => [plan.id, plan]))(
  'every case of %s passes the sound device and fails its faults',
  async (_, plan) => {
    const record = recordOf([{ plan, check: await checkPlan(plan) }]);
    expect(record.ok, recordInWords(record).join('\n')).toBe(true);
    expect(record.plans[0].leftOut).toEqual([]);
  },
);

const withLeastGuardTime = (min) => ({
  limits: reader.limits.map((each) => (each.quantity === 'pcd.requestGuard' ? { ...each, min } : each)),
});
test.each([
  [withLeastGuardTime(0), /M.5.2 must fail the fault hasty-requests, but its verdict is Pass/],
  [withLeastGuardTime(1), /M.5.2 must pass the sound device, but its verdict is Fail/],
  [{ cases: [{ ...guardTime, faults: [] }] }, /M.5.2 names no fault/],
  [{ cases: [{ ...guardTime, faults: ['silent'] }] }, /must fail the fault silent, but its verdict is Inconclusive/],
])('finds a plan that is wrong: %#', async (changes, complaint) => {
  const plan = { ...reader, ...changes };
  const lines = recordInWords(recordOf([{ plan, check: await checkPlan(plan, { caseIds: ['M.5.2'] }) }]));
  expect(lines.join('\n')).toMatch(complaint);
  expect(lines.at(-1)).toMatch(/FAIL$/);
});

test('prints a matrix, and saves a record with version and date', () => {
  const out = join(scratchFolder(), 'validation.txt');
  const { status, stdout } = cardbench(['selftest', reader.id, '--case', 'M.5.2', '--case', 'M.6.3', '--out', out]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^M.5.2 .*\n\| M.6.3 .*\nP P {2}Sound device\nF \. {2}hasty-requests: /m);
  expect(readFileSync(out, 'utf8')).toMatch(
    new RegExp(`7\\.11[^]*cardbench ${VERSION}, on SIMULATED devices\\n20\\d\\d-[^]*Left out: M.4.1,[^]*is 450 µs`),
  );
});

test('gives the same as JSON, and can try every fault', () => {
  const out = join(scratchFolder(), 'validation.json');
  const { json } = cardbench(['selftest', reader.id, '--case', 'M.6.1.3', '--every-fault', '--json', '--out', out]);
  expect(JSON.parse(readFileSync(out, 'utf8'))).toEqual(json);
  expect(json).toMatchObject({ ok: true, software: { version: VERSION } });
  expect(json.plans[0].cases[0].trials).toContainEqual({ fault: 'long-pause', verdict: 'pass', steps: 1 });
});

test.each([
  [['nonesuch'], /no plan "nonesuch"/],
  [['--case', 'M.5.2'], /Name the plan/],
  [['--out', join('no', 'such', 'folder.txt')], /folder\.txt/],
])('refuses %j', (args, message) => {
  expect(cardbench(['selftest', ...args])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
