// What a step may take from the steps before it.
import type { Evidence, EvidenceSet, StoredEvidence } from '../evidence.ts';
import { isDecided, type Verdict } from '../judging/verdict.ts';
import { identify, type ScheduledStep } from './schedule.ts';

export interface PastAttempt {
  stepId: string;
  verdict: Verdict;
  evidence?: Readonly<Record<string, Evidence | StoredEvidence>>;
}

export const NO_FAILURE = 'Needed only after a failure in this case.';

/** The name under which a step finds an item of the step that it recalls. */
export function recalled(name: string): string {
  return `earlier ${name}`;
}

export class History {
  readonly #failed = new Set<string>();
  /** Of each step's first pass: a repeat may come after the sample has been changed. */
  readonly #firstPass = new Map<string, EvidenceSet>();

  constructor(attempts: readonly PastAttempt[] = []) {
    for (const attempt of attempts) this.add(attempt);
  }

  add({ stepId, verdict, evidence = {} }: PastAttempt): void {
    if (verdict === 'fail') this.#failed.add(stepId);
    else if (isDecided(verdict)) this.#failed.delete(stepId);
    if (verdict !== 'pass' || this.#firstPass.has(stepId)) return;
    const kept = Object.entries(evidence).flatMap(([name, item]) =>
      item.kind === 'reading' || item.kind === 'data' ? [[recalled(name), item] as const] : [],
    );
    this.#firstPass.set(stepId, Object.fromEntries(kept));
  }

  /** The evidence that the step starts with, or why it is not to be done. */
  before({ testCase, step }: ScheduledStep): { evidence: EvidenceSet } | { verdict: Verdict; reason: string } {
    if (step.unperformed) return step.unperformed;
    if (step.onlyAfterFailure && ![...this.#failed].some((id) => id.startsWith(`${testCase.id}|`))) {
      return { verdict: 'not-applicable', reason: NO_FAILURE };
    }
    const evidence = step.recalls ? this.#firstPass.get(identify(testCase, step.recalls)) : {};
    return evidence
      ? { evidence }
      : { verdict: 'blocked', reason: `The step “${step.recalls?.label}” must pass first.` };
  }
}
