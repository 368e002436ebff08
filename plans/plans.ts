import { InputError } from '../core/errors.ts';
import type { Plan } from '../core/plan/plan.ts';
import { contactCard } from './contact-card/plan.ts';
import { contactReader } from './contact-reader/plan.ts';
import { epassportChip } from './epassport-chip/plan.ts';
import { epassportReader } from './epassport-reader/plan.ts';
import { pxd } from './pxd/plan.ts';
import { transitCard } from './transit-card/plan.ts';
import { transitReader } from './transit-reader/plan.ts';

export const PLANS: readonly Plan[] = [
  epassportReader,
  epassportChip,
  pxd,
  transitReader,
  transitCard,
  contactCard,
  contactReader,
];

export function planById(id: string): Plan {
  const plan = PLANS.find((candidate) => candidate.id === id);
  if (!plan)
    throw new InputError(`There is no plan "${id}". The plans are: ${PLANS.map((each) => each.id).join(', ')}.`);
  return plan;
}
