import { writeFile } from 'node:fs/promises';
import { z } from 'zod';
import { InputError } from '../../../core/errors.ts';
import { caseEntrySchema } from '../../../core/plan/lab-defined.ts';
import { sha256Schema } from '../../../core/records/lab.ts';
import { enterCase, stepToEnter, storeAttachments } from '../../campaign/enter-case.ts';
import { method } from '../method.ts';
import { campaignId } from './campaigns.ts';
import { fileId } from './files.ts';

export const caseMethods = {
  'cases.enter': method(
    z.object({
      campaignId,
      caseId: z.string().max(100),
      sample: z.string().max(100).optional(),
      entry: caseEntrySchema,
      fileIds: z.array(fileId).default([]),
    }),
    async (input, workbench) => {
      const campaign = workbench.store.campaigns.get(input.campaignId);
      const step = stepToEnter(campaign, input.caseId, input.sample);
      const files = input.fileIds.map((id) => workbench.uploads.get(id));
      return enterCase(workbench, campaign, step, input.entry, await storeAttachments(workbench, files));
    },
  ),

  'cases.attachment': method(z.object({ campaignId, sha256: sha256Schema }), (input, { store, uploads }) => {
    const attachment = store.attempts
      .of(input.campaignId)
      .flatMap(({ evidence }) => Object.values(evidence))
      .filter((item) => item.kind === 'attachment')
      .find(({ sha256 }) => sha256 === input.sha256);
    if (!attachment) throw new InputError('The campaign has no such attachment.');
    return uploads.produce(attachment.fileName, async (path) => writeFile(path, await store.files.get(input.sha256)));
  }),
};
