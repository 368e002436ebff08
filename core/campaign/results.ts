// Counts and verdicts, derived afresh from the stored attempts.
import { isSimulated } from '../bench/bench-config.ts';
import { worseOf } from '../judging/judge.ts';
import type { JudgedMeasurement } from '../judging/measurement.ts';
import { isDecided, type Verdict, worstVerdict } from '../judging/verdict.ts';
import type { OutlinedCase, OutlinedStep } from '../plan/outline.ts';
import type { Attempt, Campaign } from './campaign.ts';

export interface Tally {
  verdict: Verdict;
  passed: number;
  total: number;
}

export interface StepResult extends OutlinedStep {
  verdict: Verdict;
  /** The attempt that counts. */
  standing?: Attempt;
  attemptCount: number;
}

export interface WorstCase {
  step: StepResult;
  measurement: JudgedMeasurement;
}

export interface CaseResult extends OutlinedCase, Tally {
  samples: (Tally & { sample: string })[];
  steps: StepResult[];
}

export interface CampaignResults {
  verdict: Verdict;
  simulated: boolean;
  stepsDone: number;
  cases: CaseResult[];
}

/** The latest attempt counts, except that only a later pass or fail lifts a fail: a skip or an error cannot hide it. */
export function standingAttempt(attempts: readonly Attempt[]): Attempt | undefined {
  const decided = attempts.findLast(({ verdict }) => isDecided(verdict));
  return decided?.verdict === 'fail' ? decided : attempts.at(-1);
}

/** Whether a resumed campaign passes over a step that ended so. An error or a blocked step is tried again. */
export function isSettled(verdict: Verdict | undefined): boolean {
  return verdict !== undefined && verdict !== 'error' && verdict !== 'blocked';
}

export function tallyOf(steps: readonly { verdict: Verdict }[]): Tally {
  const verdicts = steps.map(({ verdict }) => verdict);
  const passed = verdicts.filter((verdict) => verdict === 'pass').length;
  return {
    verdict: worstVerdict(verdicts),
    passed,
    total: verdicts.filter((each) => each !== 'not-applicable').length,
  };
}

export function resultsOf({ outline, bench, ics }: Campaign, attempts: readonly Attempt[]): CampaignResults {
  const attemptsByStep = Map.groupBy(attempts, ({ stepId }) => stepId);
  const allSteps = outline.steps.map((step): StepResult => {
    const own = attemptsByStep.get(step.id) ?? [];
    const standing = standingAttempt(own);
    return { ...step, verdict: standing?.verdict ?? 'not-run', standing, attemptCount: own.length };
  });
  const cases = outline.cases.map((testCase): CaseResult => {
    const steps = allSteps.filter(({ caseId }) => caseId === testCase.id);
    const samples = ics.samples
      .map(({ id }) => ({ sample: id, ...tallyOf(steps.filter(({ sample }) => sample === id)) }))
      .filter(({ total }) => total > 0);
    const tally = tallyOf(steps);
    return {
      ...testCase,
      ...tally,
      verdict: testCase.notApplicable ? 'not-applicable' : tally.verdict,
      samples,
      steps,
    };
  });
  return {
    verdict: worstVerdict(cases.map(({ verdict }) => verdict)),
    simulated:
      isSimulated(bench) ||
      attempts.some(({ evidence }) => Object.values(evidence).some(({ origin }) => origin === 'simulated')),
    stepsDone: allSteps.filter(({ standing }) => isSettled(standing?.verdict)).length,
    cases,
  };
}

/** The result of an attempt that comes closest to its limit, or furthest beyond it. */
export function decisiveMeasurement(attempt: Attempt | undefined): JudgedMeasurement | undefined {
  const results = attempt?.measurements.filter(({ use }) => use === 'result') ?? [];
  return results.length > 0 ? results.reduce(worseOf) : undefined;
}

/** For each quantity under each step label, the step where it is worst. Conditions are left out. */
export function worstCasesOf(steps: readonly StepResult[]): WorstCase[] {
  const worst = new Map<string, WorstCase>();
  for (const step of steps) {
    for (const measurement of step.standing?.measurements ?? []) {
      if (measurement.use === 'condition') continue;
      const key = `${step.label}|${measurement.name}`;
      const known = worst.get(key)?.measurement;
      if (!known || worseOf(known, measurement) !== known) worst.set(key, { step, measurement });
    }
  }
  return [...worst.values()];
}

/** For each step label, the step that comes closest to failing, and the quantity that makes it so. Worst first. */
export function worstStepsOf(steps: readonly StepResult[]): WorstCase[] {
  const worse = (a: WorstCase, b: WorstCase): WorstCase =>
    worseOf(a.measurement, b.measurement) === a.measurement ? a : b;
  const results = worstCasesOf(steps).filter(({ measurement }) => measurement.use === 'result');
  return [...Map.groupBy(results, ({ step }) => step.label).values()]
    .map((group) => group.reduce(worse))
    .sort((a, b) => Number(worse(a, b) === b) - Number(worse(b, a) === a));
}

/** One imported file cannot be the record of two places, temperatures or samples. Says so where it stands for several. */
export function captureReuse(steps: readonly StepResult[]): string | undefined {
  const uses = steps.flatMap(({ standing, sample, temperatureC, positionId }) =>
    Object.values(standing?.evidence ?? {}).flatMap((item) =>
      item.kind === 'capture' && item.origin === 'imported'
        ? { ...item, where: `${sample}|${temperatureC}|${positionId}` }
        : [],
    ),
  );
  const reused = [...Map.groupBy(uses, ({ sha256 }) => sha256).values()].filter((own) =>
    own.some(({ where }) => where !== own[0]?.where),
  );
  if (reused.length === 0) return undefined;
  return `The same capture was imported under different conditions: ${reused.map(([first]) => first?.fileName).join(', ')}.`;
}
