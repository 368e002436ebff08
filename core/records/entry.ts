// The audit trail is the record itself: the lab's data and a campaign's paperwork are its entries, and the newest counts.
import { z } from 'zod';
import type { Identity } from '../bench/identity.ts';
import type { CampaignStatus } from '../campaign/campaign.ts';
import type { Contribution } from '../judging/decision.ts';
import type { Verdict } from '../judging/verdict.ts';
import type { Ics } from '../plan/ics.ts';
import { isoDate, line, numberIn, paragraph } from '../schema.ts';
import { type Lab, type SigningSettings, sha256Schema } from './lab.ts';
import type { LimitRuling } from './lab-limits.ts';
import type { Person } from './people.ts';

export const MAX_PHOTOS = 6;
export const AUDIT_PAGE = 200;

/** The room on one day of testing, in UTC. */
export const environmentSchema = z.strictObject({
  date: isoDate().meta({ title: 'Day (UTC)' }),
  celsius: numberIn(-20, 60, '°C').meta({ title: 'Temperature' }),
  humidityPercent: numberIn(0, 100, '%').meta({ title: 'Relative humidity' }),
});

/** The lab's own record of a sample. Where it is silent, the ICS speaks. */
export const sampleRecordSchema = z.strictObject({
  receivedOn: isoDate().optional().meta({ title: 'Received on' }),
  condition: line().optional().meta({ title: 'Condition' }),
  /** JPEGs in the evidence store. */
  photos: z.array(sha256Schema).max(MAX_PHOTOS, `At most ${MAX_PHOTOS} photos of a sample.`).default([]),
});

export const reviewSchema = z.strictObject({
  act: z.enum(['submitted', 'returned', 'approved']),
  comment: paragraph().optional(),
  /** The cases that are sent back. */
  cases: z.array(z.strictObject({ id: z.string(), comment: paragraph() })).default([]),
  /** How many attempts the campaign had. One more, and a submission or an approval lapses. */
  attemptCount: z.int().nonnegative(),
});

/** What each kind of entry holds. `digest` is the SHA-256 of a row that stands in a table of its own. */
export interface EntryValues {
  campaign: { digest: string };
  attempt: { digest: string; verdict: Verdict };
  report: { digest: string };
  run: { status: CampaignStatus | 'started' };
  bundle: { act: 'exported' | 'imported' };
  /** What an instrument said of itself when a run connected to it, by its name on the bench. */
  instrument: Identity;
  environment: z.output<typeof environmentSchema>;
  sample: z.output<typeof sampleRecordSchema>;
  review: z.output<typeof reviewSchema>;
  lab: Lab;
  signing: SigningSettings;
  applicant: Ics['applicant'];
  limit: LimitRuling;
  /** By the plan's id, and of the plan's own schema. */
  'plan-values': unknown;
  budget: Contribution[];
  person: Person & { passwordHash: string };
  'sign-in': { accepted: boolean };
}

export type EntryKind = keyof EntryValues;

export interface Entry<Kind extends EntryKind = EntryKind> {
  seq: number;
  kind: Kind;
  /** What it is about: a sample, a day, a limit, a person. */
  key: string;
  /** Empty for the lab's own data. */
  campaignId: string;
  value: EntryValues[Kind];
  /** When and by whom it was first made. `by` is absent where there were no accounts. */
  at: string;
  by?: string;
  /** It came in a bundle, so this store cannot vouch for `at` and `by`. */
  imported: boolean;
}

export type AnyEntry = { [Kind in EntryKind]: Entry<Kind> }[EntryKind];

/** The end of the chain. A report prints it, which pins all that went before. */
export interface TrailHead {
  seq: number;
  hash: string;
}

export function entriesOf<Kind extends EntryKind>(entries: readonly Entry[], kind: Kind): Entry<Kind>[] {
  return entries.filter((entry): entry is Entry<Kind> => entry.kind === kind);
}

/** The newest entry for each key. */
export function newestOf<Kind extends EntryKind>(entries: readonly Entry[], kind: Kind): Entry<Kind>[] {
  return [...new Map(entriesOf(entries, kind).map((entry) => [entry.key, entry])).values()];
}
