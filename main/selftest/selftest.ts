// Shows that each case passes a sound simulated device and fails a faulty one.

import { readFileSync } from 'node:fs';
import { tallyOf } from '../../core/campaign/results.ts';
import type { Verdict } from '../../core/judging/verdict.ts';
import { evaluateStep } from '../../core/plan/evaluate.ts';
import type { Ics } from '../../core/plan/ics.ts';
import type { Plan, TestCase } from '../../core/plan/plan.ts';
import { inBenchOrder, stepsOf } from '../../core/plan/schedule.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { parseIcs } from '../campaign/create.ts';
import { exampleLabData } from '../campaign/lab-data.ts';
import { StepPerformer } from '../campaign/step-performer.ts';
import { examplePath } from '../paths.ts';

/** One case run on one device. */
export interface Trial {
  /** Absent for the sound device. */
  fault?: string;
  /** Absent where the case does not name the fault. */
  expected?: 'pass' | 'fail';
  verdict: Verdict;
  /** How many steps were run. A trial ends at its first failure. */
  steps: number;
  reason?: string;
}

export interface CaseCheck {
  id: string;
  title: string;
  ok: boolean;
  /** Empty for a lab-defined case, which has no procedure to try. */
  trials: Trial[];
}

export interface PlanCheck {
  id: string;
  title: string;
  ok: boolean;
  faults: { name: string; description: string }[];
  cases: CaseCheck[];
}

export interface SelftestOptions {
  /** Tries every fault on every case, not only on those that name it. */
  everyFault?: boolean;
  caseIds?: readonly string[];
  onCase?(check: CaseCheck): void;
}

const NEVER = new AbortController().signal;

export function isAsExpected({ expected, verdict }: Trial): boolean {
  return expected === undefined || verdict === expected;
}

/** The steps go through the same performer and judge as in a campaign. Nothing is stored. */
async function runCase(
  plan: Plan,
  ics: Ics,
  { id }: TestCase,
  faults: string[],
): Promise<Omit<Trial, 'fault' | 'expected'>> {
  const players = simulatorOf(plan.simulatedDevice(ics)).open(faults);
  const lab = exampleLabData(plan);
  const performer = new StepPerformer(players, ({ step }, evidence) => evaluateStep(step, evidence, lab.limits));
  const outcomes: { verdict: Verdict; reason?: string }[] = [];
  for (const step of inBenchOrder(stepsOf(plan, ics, [id], lab))) {
    const { verdict, reason } = await performer.perform(step, () => undefined, NEVER);
    outcomes.push({ verdict, reason });
    if (verdict === 'fail') break;
  }
  const { verdict } = tallyOf(outcomes);
  return { verdict, steps: outcomes.length, reason: outcomes.find((each) => each.verdict === verdict)?.reason };
}

export async function checkPlan(plan: Plan, { everyFault, caseIds, onCase }: SelftestOptions = {}): Promise<PlanCheck> {
  const descriptions = new Map<string, string>();
  const cases: CaseCheck[] = [];
  for (const testCase of plan.cases.filter(({ id }) => caseIds?.includes(id) ?? true)) {
    const { id, title, basis, faults: named, example = plan.example } = testCase;
    const trials: Trial[] = [];
    if (basis !== 'lab-defined') {
      const ics = parseIcs(plan, JSON.parse(readFileSync(examplePath(example), 'utf8')));
      const known = simulatorOf(plan.simulatedDevice(ics)).faults;
      for (const { name, description } of known) descriptions.set(name, description);
      trials.push({ expected: 'pass', ...(await runCase(plan, ics, testCase, [])) });
      for (const fault of new Set([...named, ...(everyFault ? known.map(({ name }) => name) : [])])) {
        const expected = named.includes(fault) ? 'fail' : undefined;
        trials.push({ fault, expected, ...(await runCase(plan, ics, testCase, [fault])) });
      }
    }
    const ok = basis === 'lab-defined' || (named.length > 0 && trials.every(isAsExpected));
    cases.push({ id, title, ok, trials });
    onCase?.(cases.at(-1)!);
  }
  const tried = new Set(cases.flatMap(({ trials }) => trials.flatMap(({ fault }) => fault ?? [])));
  const faults = [...tried].map((name) => ({ name, description: descriptions.get(name) ?? '' }));
  return { id: plan.id, title: plan.title, ok: cases.every(({ ok }) => ok), faults, cases };
}
