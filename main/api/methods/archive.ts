import { z } from 'zod';
import type { AnyEntry } from '../../../core/records/entry.ts';
import { describeEntry } from '../../../core/records/entry-wording.ts';
import { searchSchema } from '../../../core/records/search.ts';
import { compareCampaigns, EXPORT_FORMATS, EXTENSIONS, exportCampaign } from '../../records/exports.ts';
import { TaskWorker } from '../../worker/task-worker.ts';
import { method, nothing } from '../method.ts';
import { campaignId } from './campaigns.ts';
import { fileId } from './files.ts';

export const archiveMethods = {
  'campaigns.search': method(searchSchema, (search, { store }) => store.archive.search(search)),
  'instruments.used': method(nothing, (_, { store }) => store.archive.instruments()),
  'campaigns.compare': method(z.object({ before: campaignId, after: campaignId }), ({ before, after }, { store }) =>
    compareCampaigns(store, before, after),
  ),

  /** Returns a file for `files.read`. */
  'campaigns.export': method(z.object({ campaignId, format: z.enum(EXPORT_FORMATS) }), (input, { store, uploads }) =>
    uploads.produce(`${input.campaignId}${EXTENSIONS[input.format]}`, (path) =>
      exportCampaign(store, input.campaignId, input.format, path),
    ),
  ),
  'campaigns.import': method(z.object({ fileId }), async (input, { store, uploads }) => {
    const { importBundle } = await import('../../records/bundle-import.ts');
    return importBundle(store, uploads.get(input.fileId).path);
  }),

  'audit.list': method(
    z.object({ campaignId: campaignId.optional(), before: z.int().optional(), attempts: z.boolean().optional() }),
    (input, { store }) => ({
      head: store.trail.head(),
      entries: store.trail
        .page(input)
        .map(({ value, ...entry }) => ({ ...entry, text: describeEntry({ ...entry, value } as AnyEntry) })),
    }),
  ),

  /** It reads every file, so it has a thread to itself. */
  'store.examine': method(nothing, async (_, { store }) => {
    await using worker = new TaskWorker();
    return await worker.run('store', 'examineFolder', { folder: store.folder });
  }),
  'store.backUp': method(nothing, async (_, { store, uploads }) => {
    const { writeBackup } = await import('../../records/backup.ts');
    return uploads.produce(`cardbench-backup-${new Date().toISOString().slice(0, 10)}.zip`, (path) =>
      writeBackup(store, path),
    );
  }),
};
