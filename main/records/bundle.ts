// A bundle is a ZIP archive: manifest.json, campaign.json, and evidence/ with each file named by its SHA-256.
import { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { sha256Schema } from '../../core/records/lab.ts';
import { counted } from '../../core/units.ts';
import { sha256Of } from '../../db/evidence-store.ts';
import type { Store } from '../../db/store.ts';
import { VERSION } from '../version.ts';
import { parseCampaignRecord } from './bundle-schema.ts';
import { alteredRowsOf, type CampaignRecord, campaignRecordOf, filesOf } from './campaign-record.ts';
import { openZip, writeZip, type ZipReader, type ZipRules, type ZipSource } from './zip.ts';

export const BUNDLE_RULES: ZipRules = {
  noun: 'bundle',
  names: /^(manifest\.json|campaign\.json|evidence\/[0-9a-f]{64})$/,
  maxFiles: 100_000,
  maxBytes: 4 * 2 ** 30,
};
const MAX_RECORD_BYTES = 256 * 2 ** 20;
const MAX_EVIDENCE_BYTES = 2 ** 30;

const manifestSchema = z.looseObject({
  format: z.literal('cardbench-bundle'),
  version: z.int(),
  campaignSha256: sha256Schema,
});

export async function writeBundle(store: Store, campaignId: string, path: string): Promise<void> {
  const [record, [altered]] = store.consistently(() => {
    const read = campaignRecordOf(store, campaignId);
    return [read, alteredRowsOf(store, read)] as const;
  });
  // Importing would give an altered row a clean entry in another trail.
  if (altered) throw new InputError(altered);
  const json = Buffer.from(JSON.stringify(record));
  const manifest = {
    format: 'cardbench-bundle',
    version: 1,
    software: `cardbench ${VERSION}`,
    campaign: campaignId,
    campaignSha256: sha256Of(json),
    audit: store.trail.head(),
  };
  const sources = new Map<string, ZipSource>([
    ['manifest.json', Buffer.from(JSON.stringify(manifest, null, 2))],
    ['campaign.json', json],
  ]);
  let bytes = json.length;
  for (const sha256 of filesOf(record)) {
    bytes += (await store.files.get(sha256)).length;
    sources.set(`evidence/${sha256}`, store.files.pathOf(sha256));
  }
  if (bytes > BUNDLE_RULES.maxBytes || json.length > MAX_RECORD_BYTES) {
    throw new InputError(
      `The campaign's ${counted(bytes, 'byte')} are more than a bundle may hold. A backup has no such limit.`,
    );
  }
  await writeZip(path, sources);
  store.trail.add('bundle', campaignId, { act: 'exported' }, campaignId);
}

export interface Bundle extends Disposable {
  record: CampaignRecord;
  /** Throws unless the file has that hash. */
  get(sha256: string): Promise<Uint8Array>;
}

async function recordIn(zip: ZipReader): Promise<CampaignRecord> {
  const parse = (name: string, bytes: Uint8Array): unknown => {
    try {
      return JSON.parse(new TextDecoder().decode(bytes));
    } catch {
      throw zip.refusal(`${name} is damaged`);
    }
  };
  const manifest = manifestSchema.safeParse(parse('manifest.json', await zip.read('manifest.json', 2 ** 20))).data;
  if (!manifest) throw zip.refusal('manifest.json is not that of a bundle');
  if (manifest.version !== 1)
    throw new InputError('The bundle was written by a newer cardbench. Update cardbench to open it.');
  const json = await zip.read('campaign.json', MAX_RECORD_BYTES);
  if (sha256Of(json) !== manifest.campaignSha256) throw zip.refusal('campaign.json has been altered');
  return parseCampaignRecord(parse('campaign.json', json));
}

export async function openBundle(path: string): Promise<Bundle> {
  const zip = await openZip(path, BUNDLE_RULES);
  try {
    return {
      record: await recordIn(zip),
      async get(sha256) {
        const bytes = await zip.read(`evidence/${sha256}`, MAX_EVIDENCE_BYTES);
        if (sha256Of(bytes) !== sha256) throw zip.refusal(`the evidence file ${sha256} has been altered`);
        return bytes;
      },
      [Symbol.dispose]: () => zip[Symbol.dispose](),
    };
  } catch (error) {
    zip[Symbol.dispose]();
    throw error;
  }
}
