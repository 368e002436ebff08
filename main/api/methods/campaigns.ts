import { z } from 'zod';
import { benchConfigSchema } from '../../../core/bench/bench-config.ts';
import { PURPOSES } from '../../../core/campaign/campaign.ts';
import { InputError } from '../../../core/errors.ts';
import type { Figure } from '../../../core/figure.ts';
import { DECISION_RULES } from '../../../core/judging/decision.ts';
import { planById } from '../../../plans/plans.ts';
import { createCampaign } from '../../campaign/create.ts';
import { method } from '../method.ts';

export const campaignId: z.ZodString = z.string().max(100);
export const attemptRef = z.object({ campaignId, stepId: z.string(), number: z.int().positive() });

export const campaignMethods = {
  'campaigns.create': method(
    z.object({
      ics: z.looseObject({ plan: z.string() }),
      bench: benchConfigSchema,
      caseIds: z.array(z.string()).optional(),
      purpose: z.enum(PURPOSES).optional(),
      decisionRule: z.enum(DECISION_RULES).optional(),
    }),
    (input, { store }) => {
      const { id } = createCampaign(store, { ...input, plan: planById(input.ics.plan) });
      if (input.bench.faults.length === 0) store.settings.set(`bench:${input.bench.name}`, input.bench);
      return id;
    },
  ),

  'campaigns.get': method(z.object({ campaignId }), (input, { store }) => ({
    campaign: store.campaigns.get(input.campaignId),
    status: store.campaigns.summary(input.campaignId).status,
    attempts: store.attempts.of(input.campaignId),
  })),

  'attempts.figures': method(attemptRef, async (input, workbench): Promise<Figure[]> => {
    const attempt = workbench.store.attempts.find(input.campaignId, input.stepId, input.number);
    if (!attempt) throw new InputError('There is no such attempt.');
    if (attempt.measurements.length === 0) return [];
    return (await workbench.evaluateAgain(workbench.store.campaigns.get(input.campaignId), attempt)).figures;
  }),
};
