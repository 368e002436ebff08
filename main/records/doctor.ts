import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { resultsOf } from '../../core/campaign/results.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { entriesOf, type TrailHead } from '../../core/records/entry.ts';
import { DATABASE_NAME, openStore, type Store } from '../../db/store.ts';
import { alteredRowsOf, type CampaignRecord, campaignRecordOf, filesOf } from './campaign-record.ts';

export interface Examination {
  sound: boolean;
  campaigns: number;
  files: number;
  audit: TrailHead;
  problems: string[];
}

/** The archive's list is a copy of what follows from the records. */
function listingFaults(store: Store, { campaign, attempts }: CampaignRecord): string[] {
  const { id, ics, terms } = campaign;
  const { verdict, stepsDone } = resultsOf(campaign, attempts);
  const listed = store.campaigns.summary(id);
  const due = { verdict, stepsDone, applicant: ics.applicant.name, product: ics.product.name, purpose: terms.purpose };
  const wrong = Object.entries(due).filter(([key, value]) => listed[key as keyof typeof due] !== value);
  return wrong.map(([key]) => `Campaign ${id}: the archive lists another ${key} than its records give.`);
}

/** Whoever can edit the file can also compute a whole new chain, but not the heads inside signed reports. */
async function headFaults(store: Store, { campaign, reports }: CampaignRecord): Promise<string[]> {
  const issuedHere = entriesOf(store.trail.paperworkOf(campaign.id), 'report').filter(({ imported }) => !imported);
  const faults: string[] = [];
  for (const { number, sha256 } of reports.filter((report) => issuedHere.some(({ key }) => key === report.number))) {
    const { openSignedReport } = await import('../signing/verify.ts');
    const signed = await store.files
      .get(sha256)
      .then(openSignedReport)
      .catch(() => undefined);
    if (!signed) faults.push(`Report ${number} is not intact.`);
    else if (!store.trail.holds(signed.attachment.report.audit))
      faults.push(`The audit trail is not the one that report ${number} was signed over.`);
  }
  return faults;
}

/** Checks the database file, the audit chain, every row against the chain, and every evidence file. It changes nothing. */
export async function examine(store: Store): Promise<Examination> {
  const problems = [...store.damage(), ...store.trail.breaks()];
  const [ids, known] = store.consistently(() => [new Set(store.archive.ids()), store.trail.campaignIds()] as const);
  problems.push(...known.filter((id) => !ids.has(id)).map((id) => `Campaign ${id} has been deleted.`));

  const checked = new Set<string>();
  async function checkFiles(owner: string, hashes: Iterable<string>): Promise<void> {
    for (const sha256 of hashes) {
      if (!checked.has(sha256))
        await store.files.get(sha256).catch((error: unknown) => problems.push(`${owner}: ${messageOf(error)}`));
      checked.add(sha256);
    }
  }
  for (const id of ids) {
    try {
      const record = store.consistently(() => {
        const read = campaignRecordOf(store, id);
        problems.push(...alteredRowsOf(store, read), ...listingFaults(store, read));
        return read;
      });
      await checkFiles(`Campaign ${id}`, filesOf(record));
      problems.push(...(await headFaults(store, record)));
    } catch (error) {
      problems.push(`Campaign ${id} cannot be read: ${messageOf(error)}`);
    }
  }
  await checkFiles('The logo', [store.trail.current('lab')?.logo ?? []].flat());
  return {
    sound: problems.length === 0,
    campaigns: ids.size,
    files: checked.size,
    audit: store.trail.head(),
    problems,
  };
}

export function requireStoreIn(folder: string): void {
  if (!existsSync(join(folder, DATABASE_NAME))) throw new InputError(`There is no store in ${folder}.`);
}

export async function examineFolder({ folder }: { folder: string }): Promise<Examination> {
  requireStoreIn(folder);
  const store = openStore(folder);
  try {
    return await examine(store);
  } finally {
    store.close();
  }
}
