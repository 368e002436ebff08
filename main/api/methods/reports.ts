import { z } from 'zod';
import { InputError } from '../../../core/errors.ts';
import { labSchema, reportDetailsSchema } from '../../../core/records/report-details.ts';
import { line } from '../../../core/schema.ts';
import { draftReport, issueReport } from '../../report/issue.ts';
import { describeOwnKey, ownKeyPath, writeNewKey } from '../../signing/own-key.ts';
import { method } from '../method.ts';
import { campaignId } from './campaigns.ts';
import { fileId } from './files.ts';

const passphrase = z.string().max(1000);

export const reportMethods = {
  'lab.get': method(z.object({}), (_, { store }) => labSchema.safeParse(store.settings.get('lab')).data),
  'lab.set': method(labSchema, (lab, { store }) => store.settings.set('lab', lab)),

  'keys.describeOwn': method(z.object({}), (_, { store }) => describeOwnKey(store)),
  'keys.createOwn': method(z.object({ name: line(64), passphrase }), (input, { store }) =>
    writeNewKey(ownKeyPath(store), input.name, input.passphrase),
  ),

  'reports.list': method(z.object({ campaignId }), (input, { store }) => store.reports.of(input.campaignId)),
  'reports.draft': method(z.object({ campaignId, details: reportDetailsSchema }), (input, workbench) =>
    draftReport(workbench, input.campaignId, input.details),
  ),
  /** With the lab's own key, unless a key file is given. */
  'reports.issue': method(
    z.object({ campaignId, details: reportDetailsSchema, passphrase, keyFileId: fileId.optional() }),
    async (input, workbench) => {
      const { readPkcs12 } = await import('../../signing/signing-key.ts');
      const path = input.keyFileId ? workbench.uploads.get(input.keyFileId).path : ownKeyPath(workbench.store);
      const key = await readPkcs12(path, input.passphrase);
      return (await issueReport(workbench, input.campaignId, input.details, key)).report;
    },
  ),
  'reports.pdf': method(z.object({ campaignId, number: z.string() }), (input, { store }) => {
    const report = store.reports.of(input.campaignId).find(({ number }) => number === input.number);
    if (!report) throw new InputError(`There is no report ${input.number}.`);
    return store.files.get(report.sha256);
  }),
  'reports.verify': method(z.object({ fileId, trustFileId: fileId.optional() }), (input, { uploads, worker }) =>
    worker.run('reports', 'verifyReportFile', {
      path: uploads.get(input.fileId).path,
      trustPaths: input.trustFileId ? [uploads.get(input.trustFileId).path] : [],
    }),
  ),
};
