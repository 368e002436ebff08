// What a bundle's record must look like before the store and the screens rely on it. Fields beyond these pass through.
import { z } from 'zod';
import { instrumentSchema } from '../../core/bench/bench-config.ts';
import { identitySchema } from '../../core/bench/identity.ts';
import { PURPOSES } from '../../core/campaign/campaign.ts';
import { ORIGIN_WORDS } from '../../core/evidence.ts';
import { DECISION_RULES } from '../../core/judging/decision.ts';
import { VERDICTS } from '../../core/judging/verdict.ts';
import { commonIcsSchema } from '../../core/plan/ics.ts';
import { budgetSchema } from '../../core/records/budget.ts';
import { environmentSchema, reviewSchema, sampleRecordSchema } from '../../core/records/entry.ts';
import { sha256Schema } from '../../core/records/lab.ts';
import { line, parseOrExplain } from '../../core/schema.ts';
import type { CampaignRecord } from './campaign-record.ts';

const { array, looseObject: object } = z;
const text = z.string();
const time = z.iso.datetime();
const verdict = z.enum(VERDICTS);
const range = z.tuple([z.number(), z.number()]);

const outline = object({
  plan: object({
    id: text,
    title: text,
    standards: array(text),
    readings: array(text),
    ambient: object({ celsius: range, humidityPercent: range }),
  }),
  declarations: array(object({ title: text, rows: array(object({ label: text, value: text })) })),
  cases: array(object({ id: text, title: text, description: text, clauses: array(text), basis: text })),
  leftOut: array(text),
  steps: array(object({ id: text, caseId: text, label: text, sample: text })),
  fixture: object({ fields: array(object({})), positions: array(object({ id: text })), probe: object({}) }).optional(),
  labValues: object({
    title: text,
    source: z.enum(['laboratory', 'example', 'missing']),
    by: line().optional(),
    at: time.optional(),
  }).optional(),
});

const campaign = object({
  id: z.string().regex(/^[\w-]{1,100}$/),
  createdAt: time,
  ics: commonIcsSchema.loose(),
  bench: object({
    name: text,
    instruments: z.record(text, instrumentSchema.loose()).optional(),
    roles: z.record(text, object({ driver: text })),
    faults: array(text),
  }),
  limits: array(object({ id: text, quantity: text, unit: text, standard: text, clause: text, status: text })),
  outline,
  terms: object({ purpose: z.enum(PURPOSES), decisionRule: z.enum(DECISION_RULES), budget: budgetSchema }),
});

const attempt = object({
  stepId: text,
  number: z.int().positive(),
  startedAt: time,
  endedAt: time,
  by: line().optional(),
  verdict,
  reason: text.optional(),
  measurements: array(object({ name: text, label: text, unit: text, use: text })),
  evidence: z.record(
    text,
    object({ kind: text, origin: z.enum(Object.keys(ORIGIN_WORDS)), sha256: sha256Schema.optional() }),
  ),
});

const made = { key: text, at: time, by: line().optional() };

const recordSchema = object({
  campaign,
  status: z.enum(['open', 'finished', 'aborted']),
  attempts: array(attempt),
  reports: array(
    object({
      number: line(),
      campaignId: text,
      issuedAt: time,
      verdict,
      signer: text,
      sha256: sha256Schema,
      amends: text.optional(),
    }),
  ),
  // A bundle can bring no account, limit or other data of the lab.
  paperwork: array(
    z.discriminatedUnion('kind', [
      object({ ...made, kind: z.literal('environment'), value: environmentSchema }),
      object({ ...made, kind: z.literal('instrument'), value: identitySchema }),
      object({ ...made, kind: z.literal('sample'), value: sampleRecordSchema.required({ photos: true }) }),
      object({ ...made, kind: z.literal('review'), value: reviewSchema.required({ cases: true }) }),
    ]),
  ),
}).superRefine(
  (
    {
      campaign: {
        id,
        outline: { steps },
      },
      attempts,
      reports,
    },
    context,
  ) => {
    const counts = new Map(steps.map((step) => [step.id, 0]));
    for (const { stepId, number } of attempts) {
      if (counts.get(stepId) !== number - 1) return context.addIssue(`Attempt ${number} at ${stepId} is out of place.`);
      counts.set(stepId, number);
    }
    if (reports.some(({ campaignId }) => campaignId !== id)) context.addIssue('It holds a report of another campaign.');
  },
);

/** Returns the value itself, since digests depend on the order of its keys. */
export function parseCampaignRecord(value: unknown): CampaignRecord {
  parseOrExplain(recordSchema, value, 'The bundle’s campaign');
  return value as CampaignRecord;
}
