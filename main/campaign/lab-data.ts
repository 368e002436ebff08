import { formOf } from '../../core/plan/form.ts';
import { type FrozenLabValues, type LabData, withExamples } from '../../core/plan/lab-data.ts';
import type { Plan } from '../../core/plan/plan.ts';
import type { Entry } from '../../core/records/entry.ts';
import { withRulings } from '../../core/records/lab-limits.ts';
import { parseOrExplain } from '../../core/schema.ts';
import type { Store } from '../../db/store.ts';

function frozen({ labValues: spec }: Plan, entry?: Entry<'plan-values'>): FrozenLabValues | undefined {
  if (!spec) return undefined;
  const title = formOf(spec.schema).title ?? 'Values';
  if (!entry) return { title, source: 'missing' };
  const values = parseOrExplain(spec.schema, entry.value, `The laboratory’s entry of “${title}”`);
  return { title, source: 'laboratory', values, by: entry.by, at: entry.at };
}

/** What the lab has given for a plan so far. */
export function currentLabData({ trail }: Store, plan: Plan): LabData {
  const entry = trail.allCurrent('plan-values').find(({ key }) => key === plan.id);
  return { labValues: frozen(plan, entry), limits: withRulings(plan.limits, trail.allCurrent('limit')) };
}

/** What the simulated bench works with where the lab has given nothing. */
export function exampleLabData(plan: Plan): LabData {
  return withExamples({ labValues: frozen(plan), limits: plan.limits }, plan.labValues);
}
