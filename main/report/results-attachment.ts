import { z } from 'zod';
import { type Attempt, type Campaign, PURPOSES } from '../../core/campaign/campaign.ts';
import type { CampaignResults } from '../../core/campaign/results.ts';
import { VERDICTS } from '../../core/judging/verdict.ts';
import { newestOf } from '../../core/records/entry.ts';
import { reviewStateOf } from '../../core/records/review.ts';
import { sha256Of } from '../../db/evidence-store.ts';
import type { Report } from './report-data.ts';

export const ATTACHMENT_NAME = 'results.json';

/** The part that `verify` and the doctor rely on. */
export const attachmentSchema = z.looseObject({
  format: z.literal('cardbench-results'),
  version: z.literal(1),
  report: z.looseObject({
    number: z.string(),
    issuedAt: z.iso.datetime(),
    amends: z.string().optional(),
    disclose: z.boolean().optional(),
    level: z.enum(['B-B', 'B-T']).optional(),
    certificates: z.array(z.string()),
    audit: z.object({ seq: z.int(), hash: z.string() }),
  }),
  campaign: z.string(),
  verdict: z.enum(VERDICTS),
  simulated: z.boolean(),
  leftOut: z.array(z.string()),
  terms: z.looseObject({ purpose: z.enum(PURPOSES) }),
  attempts: z.array(z.looseObject({ stepId: z.string(), number: z.int() })),
});

export type Attachment = z.output<typeof attachmentSchema>;

/** Frames would be most of the file. They stay in the bundle, as a capture's samples do. */
function withTracesHashed(attempt: Attempt): object {
  const evidence = Object.entries(attempt.evidence).map(([name, item]) => [
    name,
    item.kind === 'trace'
      ? { ...item, frames: item.frames.length, framesSha256: sha256Of(Buffer.from(JSON.stringify(item.frames))) }
      : item,
  ]);
  return { ...attempt, evidence: Object.fromEntries(evidence) };
}

/** Every attempt with its measurements, limits and evidence hashes, in SI units. */
export function resultsJson(
  { id, outline, ics, bench, limits, terms }: Campaign,
  attempts: readonly Attempt[],
  results: CampaignResults,
): object {
  return {
    format: 'cardbench-results',
    version: 1,
    campaign: id,
    plan: outline.plan.id,
    verdict: results.verdict,
    leftOut: outline.leftOut,
    simulated: results.simulated,
    ics,
    bench,
    terms,
    limits,
    labValues: outline.labValues,
    cases: results.cases.map(({ steps, ...testCase }) => ({
      ...testCase,
      steps: steps.map(({ standing, attemptCount: _, ...step }) => ({ ...step, attempt: standing?.number })),
    })),
    attempts: attempts.map(withTracesHashed),
  };
}

export function attachmentOf(report: Report): object {
  const { number, issuedAt, software, lab, details, signer, amends, audit, entries, attempts } = report;
  const { stage, last } = reviewStateOf(entries, attempts.length);
  return {
    ...resultsJson(report.campaign, attempts, report.results),
    report: {
      number,
      issuedAt,
      software,
      lab,
      ...details,
      amends: amends?.number,
      approvedBy: stage === 'approved' ? last?.by : undefined,
      signer: signer?.name,
      level: signer?.level,
      certificates: signer?.certificates ?? [],
      audit,
    },
    environment: newestOf(entries, 'environment').map(({ value }) => value),
    samples: newestOf(entries, 'sample').map(({ key, value }) => ({ id: key, ...value })),
  };
}
