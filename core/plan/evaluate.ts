import type { EvidenceSet } from '../evidence.ts';
import type { Figure } from '../figure.ts';
import type { DecisionPolicy } from '../judging/decision.ts';
import { type Judgement, judge } from '../judging/judge.ts';
import type { Limit } from '../judging/limit.ts';
import { conditionsOf } from './conditions.ts';
import type { Step } from './plan.ts';

export interface Evaluation extends Judgement {
  figures: Figure[];
}

/** From evidence to verdict. Pure, so it gives the same answer at the bench and years later. */
export function evaluateStep(
  step: Step,
  evidence: EvidenceSet,
  limits: readonly Limit[],
  policy?: DecisionPolicy,
): Evaluation {
  const own = step.measure(evidence);
  const all = [own, ...conditionsOf(step).map(({ procedure }) => procedure.measure(evidence))];
  const judgement = judge(
    {
      measurements: all.flatMap(({ measurements }) => measurements),
      problems: all.flatMap(({ problems }) => problems ?? []),
      notApplicable: own.notApplicable,
      remark: own.remark,
    },
    limits,
    policy,
  );
  return { ...judgement, figures: own.figures?.(judgement.measurements, limits) ?? [] };
}
