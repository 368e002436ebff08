// The lab values of the plans.
import { z } from 'zod';
import { InputError } from '../../../core/errors.ts';
import type { Fixture } from '../../../core/fixture/fixture.ts';
import { formOf } from '../../../core/plan/form.ts';
import type { Plan } from '../../../core/plan/plan.ts';
import { type FieldProblem, parseOrExplain, problemsOf } from '../../../core/schema.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { PLANS, planById } from '../../../plans/plans.ts';
import { parseIcs } from '../../campaign/create.ts';
import { currentLabData } from '../../campaign/lab-data.ts';
import { examplePath } from '../../paths.ts';
import { method, nothing } from '../method.ts';

const valuesOfPlan = z.object({ planId: z.string().max(100), values: z.unknown() });

function schemaOf({ id, labValues }: Plan): z.ZodType {
  if (!labValues) throw new InputError(`The plan ${id} takes no values from the laboratory.`);
  return labValues.schema;
}

export const valueMethods = {
  'values.list': method(nothing, (_, { store }) =>
    PLANS.flatMap((plan) => {
      const current = currentLabData(store, plan).labValues;
      return current ? [{ planId: plan.id, planTitle: plan.title, form: formOf(schemaOf(plan)), current }] : [];
    }),
  ),

  /** What is wrong with a draft, or else the fixture that it gives the plan's example. */
  'values.preview': method(
    valuesOfPlan,
    async ({ planId, values }): Promise<{ problems: FieldProblem[]; fixture?: Fixture }> => {
      const plan = planById(planId);
      const { data, error } = schemaOf(plan).safeParse(values);
      if (error) return { problems: problemsOf(error) };
      const ics = parseIcs(plan, await readJsonFile(examplePath(plan.example)));
      return { problems: [], fixture: plan.fixture?.(ics, data) };
    },
  ),

  'values.set': method(valuesOfPlan, ({ planId, values }, { store }) =>
    store.trail.add('plan-values', planId, parseOrExplain(schemaOf(planById(planId)), values, 'The entry')),
  ),
};
