// All that the store holds of one campaign: what a bundle carries and the doctor examines.
import type { Attempt, Campaign, CampaignStatus, IssuedReport } from '../../core/campaign/campaign.ts';
import { type Entry, entriesOf } from '../../core/records/entry.ts';
import { attemptDigest, attemptKey, campaignDigest, reportDigest } from '../../db/digests.ts';
import type { Store } from '../../db/store.ts';

export interface CampaignRecord {
  campaign: Campaign;
  status: CampaignStatus;
  attempts: Attempt[];
  reports: IssuedReport[];
  /** The room, the samples, the reviews and the instruments’ identities, oldest first. */
  paperwork: Pick<Entry, 'kind' | 'key' | 'value' | 'at' | 'by'>[];
}

export function campaignRecordOf(store: Store, id: string): CampaignRecord {
  return store.consistently(() => ({
    campaign: store.campaigns.get(id),
    status: store.campaigns.summary(id).status,
    attempts: store.attempts.of(id),
    reports: store.reports.of(id),
    paperwork: store.trail
      .paperworkOf(id)
      .filter(({ kind }) => ['environment', 'sample', 'review', 'instrument'].includes(kind))
      .map(({ kind, key, value, at, by }) => ({ kind, key, value, at, by })),
  }));
}

/** The SHA-256 of every file that the record refers to. */
export function filesOf({ attempts, reports, paperwork }: CampaignRecord): Set<string> {
  return new Set([
    ...attempts.flatMap(({ evidence }) =>
      Object.values(evidence).flatMap((item) => ('sha256' in item ? item.sha256 : [])),
    ),
    ...reports.map(({ sha256 }) => sha256),
    ...entriesOf(paperwork as Entry[], 'sample').flatMap(({ value }) => value.photos),
  ]);
}

/** Where the campaign's rows are not what the audit trail says was written. */
export function alteredRowsOf(store: Store, { campaign, attempts, reports }: CampaignRecord): string[] {
  const written = store.trail.digestsOf(campaign.id);
  const present = new Map([
    [`campaign ${campaign.id}`, campaignDigest(campaign)],
    ...attempts.map((attempt) => [`attempt ${attemptKey(attempt)}`, attemptDigest(attempt)] as const),
    ...reports.map((report) => [`report ${report.number}`, reportDigest(report)] as const),
  ]);
  return [...new Set([...written.keys(), ...present.keys()])].flatMap((row) => {
    if (written.get(row) === present.get(row)) return [];
    const fault = !present.has(row)
      ? 'has been deleted'
      : written.has(row)
        ? 'has been altered'
        : 'is not in the audit trail';
    return `Campaign ${campaign.id}: the record of ${row.replace('|', ' at ').replace(/\|+/g, ', ')} ${fault}.`;
  });
}
