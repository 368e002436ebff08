import { draftOf } from '../../core/plan/form.ts';
import type { InputOf, OutputOf } from '../../main/api/contract.ts';

export type PlanInfo = OutputOf<'plans.list'>[number];

/** An ICS that may still have gaps and mistakes. */
export type Draft = InputOf<'ics.preview'>['ics'];

/** A draft for `plan`. Applicant, product and samples carry over from `earlier`; declarations only within one plan. */
export function draftFor(plan: PlanInfo, earlier?: Draft): Draft {
  const carried =
    earlier && earlier.plan !== plan.id ? { ...earlier, plan: plan.id, declarations: undefined } : earlier;
  return draftOf(plan.form, carried) as Draft;
}

export function fileNameOf({ product }: Draft): string {
  return `${(product as { name?: string } | undefined)?.name ?? 'product'}.ics.json`;
}
