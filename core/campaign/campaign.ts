import type { BenchConfig } from '../bench/bench-config.ts';
import type { StoredEvidence } from '../evidence.ts';
import type { DecisionPolicy } from '../judging/decision.ts';
import type { Limit } from '../judging/limit.ts';
import type { JudgedMeasurement } from '../judging/measurement.ts';
import type { Verdict } from '../judging/verdict.ts';
import type { Ics } from '../plan/ics.ts';
import type { LabData } from '../plan/lab-data.ts';
import type { Outline } from '../plan/outline.ts';

export const PURPOSES = ['pre-compliance', 'accredited'] as const;
export type Purpose = (typeof PURPOSES)[number];

export const PURPOSE_WORDS: Record<Purpose, string> = { 'pre-compliance': 'Pre-compliance', accredited: 'Accredited' };

/** What was agreed with the applicant beforehand (ISO/IEC 17025, 7.1.3), and the bench's budget at the time. */
export interface Terms extends DecisionPolicy {
  purpose: Purpose;
}

/** All that is fixed when a campaign is created. Times are ISO 8601, in UTC. */
export interface Campaign {
  id: string;
  createdAt: string;
  ics: Ics;
  bench: BenchConfig;
  limits: readonly Limit[];
  outline: Outline;
  terms: Terms;
}

export function labDataOf({ outline, limits }: Campaign): LabData {
  return { labValues: outline.labValues, limits };
}

/** `open` has steps left and can be resumed. So can `aborted`, which records that someone stopped it on purpose. */
export type CampaignStatus = 'open' | 'finished' | 'aborted';

/** One row of the archive. */
export interface CampaignSummary {
  id: string;
  createdAt: string;
  plan: string;
  planTitle: string;
  purpose: Purpose;
  applicant: string;
  product: string;
  simulated: boolean;
  status: CampaignStatus;
  verdict: Verdict;
  stepsDone: number;
  stepsTotal: number;
  /** The numbers of its signed reports, oldest first. */
  reports: string[];
}

/** One go at one step. Never changed once stored. */
export interface Attempt {
  stepId: string;
  /** Counts from 1 for each step. */
  number: number;
  startedAt: string;
  endedAt: string;
  /** Who was signed in. */
  by?: string;
  /** `not-run` is a step that the operator skipped, with `reason`. */
  verdict: Verdict;
  reason?: string;
  measurements: JudgedMeasurement[];
  evidence: Record<string, StoredEvidence>;
}

export interface IssuedReport {
  number: string;
  campaignId: string;
  issuedAt: string;
  verdict: Verdict;
  signer: string;
  sha256: string;
  /** The number of the report that it replaces. */
  amends?: string;
}
