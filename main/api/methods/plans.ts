import { z } from 'zod';
import { InputError } from '../../../core/errors.ts';
import { formOf } from '../../../core/plan/form.ts';
import { icsSchemaOf } from '../../../core/plan/ics.ts';
import type { LabData } from '../../../core/plan/lab-data.ts';
import { type Outline, outlineOf } from '../../../core/plan/outline.ts';
import type { Plan } from '../../../core/plan/plan.ts';
import { type FieldProblem, problemsOf } from '../../../core/schema.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { simulatorOf } from '../../../drivers/sim/simulator.ts';
import { PLANS, planById } from '../../../plans/plans.ts';
import { chosenCaseIds, parseIcs, rolesOf } from '../../campaign/create.ts';
import { currentLabData } from '../../campaign/lab-data.ts';
import { examplePath } from '../../paths.ts';
import { method, nothing } from '../method.ts';
import { fileId } from './files.ts';

const draft = z.looseObject({ format: z.literal('cardbench-ics'), version: z.literal(1), plan: z.string() });

/** Cases and positions follow from the declarations, so they can be shown before the names are typed. */
function previewOutline(
  plan: Plan,
  ics: z.output<typeof draft>,
  caseIds: readonly string[],
  lab: LabData,
): Outline | undefined {
  const sampleCount = Array.isArray(ics.samples) ? Math.max(1, ics.samples.length) : 1;
  const standIn = icsSchemaOf(plan.id, plan.declarations).safeParse({
    format: ics.format,
    version: ics.version,
    plan: ics.plan,
    applicant: { name: '-', address: '-' },
    product: { name: '-' },
    samples: Array.from({ length: sampleCount }, (_, index) => ({ id: String(index + 1) })),
    declarations: ics.declarations,
  });
  return standIn.success ? outlineOf(plan, standIn.data, caseIds, lab) : undefined;
}

export const planMethods = {
  'plans.list': method(nothing, () =>
    Promise.all(
      PLANS.map(async (plan) => {
        const example = parseIcs(plan, await readJsonFile(examplePath(plan.example)));
        return {
          id: plan.id,
          title: plan.title,
          standards: plan.standards,
          form: formOf(icsSchemaOf(plan.id, plan.declarations)),
          example,
          roles: rolesOf(plan),
          cases: plan.cases.map(({ id, title, needs }) => ({ id, title, needs })),
          faults: simulatorOf(plan.simulatedDevice(example)).faults,
        };
      }),
    ),
  ),

  /** What is wrong with a draft ICS, and what follows from it so far. */
  'ics.preview': method(
    z.object({ ics: draft, caseIds: z.array(z.string()).optional() }),
    ({ ics, caseIds }, { store }): { problems: FieldProblem[]; outline?: Outline } => {
      const plan = planById(ics.plan);
      const { error } = icsSchemaOf(plan.id, plan.declarations, plan.crossCheck).safeParse(ics);
      return {
        problems: error ? problemsOf(error) : [],
        outline: previewOutline(plan, ics, chosenCaseIds(plan, caseIds), currentLabData(store, plan)),
      };
    },
  ),

  /** The ICS being written outlasts the program. */
  'ics.keepDraft': method(z.object({ ics: draft }), ({ ics }, { store }) => store.settings.set('ics-draft', ics)),
  'ics.lastDraft': method(nothing, (_, { store }) => draft.safeParse(store.settings.get('ics-draft')).data),

  /** Takes an ICS with mistakes too, so that the wizard can show them at their fields. */
  'ics.read': method(z.object({ fileId }), async (input, { uploads }) => {
    const { name, path } = uploads.get(input.fileId);
    const parsed = draft.safeParse(await readJsonFile(path));
    if (!parsed.success) throw new InputError(`${name} is not a cardbench ICS file of version 1.`);
    planById(parsed.data.plan);
    return parsed.data;
  }),
};
