// What the audit trail holds of the rows that stand in tables of their own. Released stores rely on these lists as they are.
import type { Attempt, Campaign, IssuedReport } from '../core/campaign/campaign.ts';
import { digestOf } from './trail.ts';

export function campaignDigest({ id, createdAt, ics, bench, limits, outline, terms }: Campaign): string {
  return digestOf(id, createdAt, ics, bench, limits, outline, terms);
}

export function attemptKey({ number, stepId }: Attempt): string {
  return `${number}|${stepId}`;
}

export function attemptDigest({
  stepId,
  number,
  startedAt,
  endedAt,
  by,
  verdict,
  reason,
  measurements,
  evidence,
}: Attempt): string {
  return digestOf(stepId, number, startedAt, endedAt, by, verdict, reason?.toWellFormed(), measurements, evidence);
}

export function reportDigest({ number, campaignId, issuedAt, verdict, signer, sha256, amends }: IssuedReport): string {
  return digestOf(number, campaignId, issuedAt, verdict, signer, sha256, amends);
}
