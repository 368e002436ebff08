import { InputError } from '../../core/errors.ts';
import type { EvidenceSet } from '../../core/evidence.ts';
import type { DecisionPolicy } from '../../core/judging/decision.ts';
import { type Evaluation, evaluateStep } from '../../core/plan/evaluate.ts';
import type { Ics } from '../../core/plan/ics.ts';
import type { LabData } from '../../core/plan/lab-data.ts';
import type { Step } from '../../core/plan/plan.ts';
import { stepsOf } from '../../core/plan/schedule.ts';
import { planById } from '../../plans/plans.ts';

interface StepInput {
  ics: Ics;
  lab: LabData;
  terms: DecisionPolicy;
  stepId: string;
  evidence: EvidenceSet;
}

/** Procedures cannot cross to a thread, so the thread builds its own from the ICS and the lab's data, once a campaign. */
let known: { source: string; steps: Map<string, Step> } | undefined;

export function evaluate({ ics, lab, terms, stepId, evidence }: StepInput): Evaluation {
  const source = JSON.stringify([ics, lab]);
  if (known?.source !== source) {
    const plan = planById(ics.plan);
    const steps = stepsOf(
      plan,
      ics,
      plan.cases.map(({ id }) => id),
      lab,
    );
    known = { source, steps: new Map(steps.map(({ id, step }) => [id, step])) };
  }
  const step = known.steps.get(stepId);
  if (!step) throw new InputError(`This version of the plan has no step ${stepId}.`);
  return evaluateStep(step, evidence, lab.limits, terms);
}
