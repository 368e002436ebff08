import { z } from 'zod';
import { InputError } from '../../../core/errors.ts';
import { applicantSchema } from '../../../core/plan/ics.ts';
import { budgetSchema } from '../../../core/records/budget.ts';
import { labSchema, signingSettingsSchema } from '../../../core/records/lab.ts';
import { limitKey, limitRulingSchema, withRulings } from '../../../core/records/lab-limits.ts';
import { nameKey } from '../../../core/records/people.ts';
import { line } from '../../../core/schema.ts';
import { planById } from '../../../plans/plans.ts';
import { readImage } from '../../records/images.ts';
import { method, nothing } from '../method.ts';

const planId = z.string().max(100);

export const labMethods = {
  'lab.get': method(nothing, (_, { store }) => store.trail.current('lab')),
  'lab.set': method(labSchema, async (lab, { store }) => {
    if (lab.logo) await readImage(store, lab.logo);
    store.trail.add('lab', '', lab);
  }),
  'signing.get': method(nothing, (_, { store }) => store.trail.current('signing') ?? {}),
  'signing.set': method(signingSettingsSchema, (settings, { store }) => store.trail.add('signing', '', settings)),

  'applicants.list': method(nothing, (_, { store }) => store.trail.allCurrent('applicant').map(({ value }) => value)),
  'applicants.set': method(applicantSchema, (applicant, { store }) =>
    store.trail.add('applicant', nameKey(applicant.name), applicant),
  ),

  /** As the next campaign would freeze them. */
  'limits.list': method(z.object({ planId }), (input, { store }) =>
    withRulings(planById(input.planId).limits, store.trail.allCurrent('limit')),
  ),
  'limits.rule': method(z.object({ planId, limitId: z.string(), ruling: limitRulingSchema }), (input, { store }) => {
    const limit = planById(input.planId).limits.find(({ id }) => id === input.limitId);
    if (!limit) throw new InputError(`The plan has no limit "${input.limitId}".`);
    store.trail.add('limit', limitKey(limit), input.ruling);
  }),

  /** Each goes by the name of its bench. */
  'budgets.list': method(nothing, (_, { store }) => store.trail.allCurrent('budget')),
  'budgets.set': method(z.object({ bench: line(), budget: budgetSchema }), ({ bench, budget }, { store }) =>
    store.trail.add('budget', bench, budget),
  ),
};
