// The self-test as a record of software validation (ISO/IEC 17025:2017, 7.11).
import { createHash } from 'node:crypto';
import { arch, platform, release } from 'node:os';
import { VERDICT_WORDS, type Verdict } from '../../core/judging/verdict.ts';
import type { Plan } from '../../core/plan/plan.ts';
import { counted } from '../../core/units.ts';
import { VERSION } from '../version.ts';
import { type CaseCheck, isAsExpected, type PlanCheck, type Trial } from './selftest.ts';

export interface ValidationRecord {
  format: 'cardbench-validation';
  version: 1;
  software: { name: 'cardbench'; version: string };
  date: string;
  system: string;
  simulated: true;
  ok: boolean;
  /** Each with the SHA-256 of the limits that it was judged by, and the cases that were left out. */
  plans: (PlanCheck & { limitsSha256: string; leftOut: string[] })[];
}

export function recordOf(checked: readonly { plan: Plan; check: PlanCheck }[]): ValidationRecord {
  return {
    format: 'cardbench-validation',
    version: 1,
    software: { name: 'cardbench', version: VERSION },
    date: new Date().toISOString(),
    system: `${platform()} ${release()} ${arch()}, Node ${process.versions.node}`,
    simulated: true,
    ok: checked.every(({ check }) => check.ok),
    plans: checked.map(({ plan, check }) => ({
      ...check,
      limitsSha256: createHash('sha256').update(JSON.stringify(plan.limits)).digest('hex'),
      leftOut: plan.cases.map(({ id }) => id).filter((id) => !check.cases.some((each) => each.id === id)),
    })),
  };
}

const LEGEND = [
  'P passes, as it must    F fails, as it must    ! is not as it must be    . not tried',
  'Where the case does not name the fault: p passes, f fails, ? is undecided',
];
const UNASKED: Partial<Record<Verdict, string>> = { pass: 'p', fail: 'f' };

function markOf(trial: Trial | undefined): string {
  if (!trial) return '.';
  if (!trial.expected) return UNASKED[trial.verdict] ?? '?';
  return isAsExpected(trial) ? trial.expected[0]!.toUpperCase() : '!';
}

/** A column a case, a row a device. */
function matrixOf({ cases, faults }: PlanCheck): string[] {
  const row = (fault: string | undefined, words: string): string =>
    `${cases.map(({ trials }) => markOf(trials.find((trial) => trial.fault === fault))).join(' ')}  ${words}`;
  return [
    ...cases.map(
      ({ id, title, trials }, column) =>
        `${'| '.repeat(column)}${id} ${title}${trials.length > 0 ? '' : ' (lab-defined)'}`,
    ),
    row(undefined, 'Sound device'),
    ...faults.map(({ name, description }) => row(name, `${name}: ${description}`)),
  ];
}

function complaintsOf({ id, ok, trials }: CaseCheck): string[] {
  const wrong = trials.filter((trial) => !isAsExpected(trial));
  if (!ok && wrong.length === 0) return [`${id} names no fault, so it is not shown able to fail.`];
  return wrong.map(({ fault, expected, verdict, reason = '' }) =>
    `${id} must ${expected} ${fault ? `the fault ${fault}` : 'the sound device'}, but its verdict is ${VERDICT_WORDS[verdict]}. ${reason}`.trim(),
  );
}

export function recordInWords({ software, date, system, ok, plans }: ValidationRecord): string[] {
  const cases = plans.flatMap((plan) => plan.cases).filter(({ trials }) => trials.length > 0);
  const trials = cases.flatMap((each) => each.trials);
  return [
    `Self-test of ${software.name} ${software.version}, on SIMULATED devices`,
    `${date.slice(0, 19).replace('T', ' ')} UTC, ${system}`,
    ...plans.flatMap((plan) => [
      '',
      `${plan.id}: ${plan.title}`,
      `Limits: SHA-256 ${plan.limitsSha256}`,
      ...(plan.leftOut.length > 0 ? [`Left out: ${plan.leftOut.join(', ')}`] : []),
      '',
      ...matrixOf(plan),
      ...plan.cases.flatMap(complaintsOf),
    ]),
    '',
    ...LEGEND.slice(0, trials.every(({ expected }) => expected) ? 1 : 2),
    '',
    `${counted(cases.length, 'case')}, ${counted(trials.length, 'trial')}: ${ok ? 'PASS' : 'FAIL'}`,
  ];
}

/** What a lab files: the matrix, what each fault was caught by, and lines to sign. */
export function recordForFiling(record: ValidationRecord): string {
  const findings = record.plans.flatMap((plan) =>
    plan.cases.flatMap(({ id, trials }) =>
      trials.flatMap(({ fault, expected, reason }) =>
        expected === 'fail' && reason ? `${plan.id} ${id}, ${fault}: ${reason}` : [],
      ),
    ),
  );
  return [
    'Software validation record (ISO/IEC 17025:2017, 7.11)',
    'It covers procedures, measuring and judging. It does not cover instruments or their drivers.',
    '',
    ...recordInWords(record),
    '',
    'What each case found',
    ...findings,
    '',
    'Reviewed by: ______________________   Date: ______________   Signature: ______________________',
    '',
  ].join('\n');
}
