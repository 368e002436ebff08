import { z } from 'zod';
import { VERDICTS } from '../../core/judging/verdict.ts';
import type { Report } from './report-data.ts';

export const ATTACHMENT_NAME = 'results.json';

/** The part that `verify` relies on. */
export const attachmentSchema = z.looseObject({
  format: z.literal('cardbench-results'),
  version: z.literal(1),
  report: z.looseObject({ number: z.string(), issuedAt: z.iso.datetime(), certificates: z.array(z.string()) }),
  campaign: z.string(),
  verdict: z.enum(VERDICTS),
  simulated: z.boolean(),
});

export type Attachment = z.output<typeof attachmentSchema>;

/** Every attempt with its measurements, limits and evidence hashes, in SI units. */
export function attachmentOf({
  number,
  issuedAt,
  software,
  lab,
  details,
  signer,
  campaign,
  attempts,
  results,
}: Report): Attachment {
  return {
    format: 'cardbench-results',
    version: 1,
    report: {
      number,
      issuedAt,
      software,
      lab,
      ...details,
      signer: signer?.name,
      certificates: signer?.certificates ?? [],
    },
    campaign: campaign.id,
    plan: campaign.outline.plan.id,
    verdict: results.verdict,
    simulated: results.simulated,
    ics: campaign.ics,
    bench: campaign.bench,
    cases: results.cases.map(({ steps, ...testCase }) => ({
      ...testCase,
      steps: steps.map(({ standing, attemptCount: _, ...step }) => ({ ...step, attempt: standing?.number })),
    })),
    attempts,
  };
}
