import { resultsOf } from '../../core/campaign/results.ts';
import { InputError } from '../../core/errors.ts';
import { attemptDigest, campaignDigest, reportDigest } from '../../db/digests.ts';
import type { Store } from '../../db/store.ts';
import { digestOf } from '../../db/trail.ts';
import { openBundle } from './bundle.ts';
import { type CampaignRecord, campaignRecordOf, filesOf } from './campaign-record.ts';

export interface Imported {
  campaign: string;
  /** `continued` had been imported before, and has gained work since. */
  outcome: 'new' | 'continued' | 'unchanged';
  attempts: number;
  reports: number;
}

type Additions = Pick<CampaignRecord, 'attempts' | 'reports' | 'paperwork'> & { isNew: boolean };

/** What the bundle has that the store lacks. Two lines of work on one campaign cannot be joined. */
function additionsOf(store: Store, theirs: CampaignRecord): Additions {
  const { id } = theirs.campaign;
  if (!store.archive.find(id)) return { ...theirs, isNew: true };
  store.campaigns.requireIdle(id);
  const ours = campaignRecordOf(store, id);
  const isAlike =
    campaignDigest(ours.campaign) === campaignDigest(theirs.campaign) &&
    theirs.attempts.every(
      (attempt, index) => attemptDigest(attempt) === attemptDigest(ours.attempts[index] ?? attempt),
    ) &&
    theirs.reports.every(
      (report) =>
        reportDigest(report) === reportDigest(ours.reports.find(({ number }) => number === report.number) ?? report),
    );
  if (!isAlike)
    throw new InputError(
      `This store has a campaign ${id} whose records differ from the bundle’s. Nothing was imported.`,
    );
  const identity = ({ kind, key, at, value }: CampaignRecord['paperwork'][number]): string =>
    digestOf(kind, key, at, value);
  const known = new Set(ours.paperwork.map(identity));
  return {
    isNew: false,
    attempts: theirs.attempts.slice(ours.attempts.length),
    reports: theirs.reports.filter(({ number }) => !ours.reports.some((report) => report.number === number)),
    paperwork: theirs.paperwork.filter((entry) => !known.has(identity(entry))),
  };
}

function add(store: Store, record: CampaignRecord): Imported {
  const { campaign, status } = record;
  const { id } = campaign;
  const { isNew, attempts, reports, paperwork } = additionsOf(store, record);
  const imported = { campaign: id, attempts: attempts.length, reports: reports.length };
  if (!isNew && attempts.length + reports.length + paperwork.length === 0) return { ...imported, outcome: 'unchanged' };

  if (isNew) store.campaigns.add(campaign, { at: campaign.createdAt });
  for (const attempt of attempts) store.attempts.add(id, attempt, { at: attempt.endedAt, by: attempt.by });
  for (const { kind, key, value, ...origin } of paperwork) store.trail.add(kind, key, value, id, origin);
  for (const report of reports) store.reports.add(report, { at: report.issuedAt });
  if (isNew || attempts.length > 0) {
    const { verdict, stepsDone } = resultsOf(campaign, record.attempts);
    store.campaigns.setProgress(id, {
      verdict,
      stepsDone,
      testedAt: record.attempts.at(-1)?.endedAt ?? campaign.createdAt,
    });
    store.campaigns.setStatus(id, status);
  }
  store.trail.add('bundle', id, { act: 'imported' }, id);
  return { ...imported, outcome: isNew ? 'new' : 'continued' };
}

/** Everything is checked before anything is written, and the records go in as one transaction. */
export async function importBundle(store: Store, path: string): Promise<Imported> {
  using bundle = await openBundle(path);
  additionsOf(store, bundle.record);
  const files = filesOf(bundle.record);
  for (const sha256 of files) await bundle.get(sha256);
  for (const sha256 of files) await store.files.put(await bundle.get(sha256));
  return store.atomically(() => add(store, bundle.record));
}
