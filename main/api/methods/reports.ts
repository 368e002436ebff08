import { z } from 'zod';
import { InputError } from '../../../core/errors.ts';
import { reportDetailsSchema } from '../../../core/records/report-details.ts';
import { line } from '../../../core/schema.ts';
import { draftReport, issueReport } from '../../report/issue.ts';
import { describeOwnKey, ownKeyPath, writeNewKey } from '../../signing/own-key.ts';
import { TaskWorker } from '../../worker/task-worker.ts';
import { method, nothing } from '../method.ts';
import { campaignId } from './campaigns.ts';
import { fileId } from './files.ts';

const passphrase = z.string().max(1000);

export const reportMethods = {
  'keys.describeOwn': method(nothing, (_, { store }) => describeOwnKey(store)),
  'keys.createOwn': method(z.object({ name: line(64), passphrase }), (input, { store }) =>
    writeNewKey(ownKeyPath(store), input.name, input.passphrase),
  ),
  'keys.onTokens': method(nothing, async (_, { store }) =>
    (await import('../../signing/token.ts')).listTokenCertificates(store.trail.current('signing')?.tokenModule),
  ),

  'reports.list': method(z.object({ campaignId }), (input, { store }) => store.reports.of(input.campaignId)),
  'reports.draft': method(z.object({ campaignId, details: reportDetailsSchema }), (input, workbench) =>
    draftReport(workbench, input.campaignId, input.details),
  ),
  /** With the lab's own key, unless a key file or a token's certificate is given. */
  'reports.issue': method(
    z.object({
      campaignId,
      details: reportDetailsSchema,
      passphrase,
      keyFileId: fileId.optional(),
      token: z.string().optional(),
    }),
    async ({ keyFileId, token, ...input }, workbench) => {
      const path = keyFileId ? workbench.uploads.get(keyFileId).path : ownKeyPath(workbench.store);
      const source = { ...(token ? { token } : { path }), passphrase: input.passphrase };
      return (await issueReport(workbench, input.campaignId, input.details, source)).report;
    },
  ),
  'reports.pdf': method(z.object({ campaignId, number: z.string() }), (input, { store }) => {
    const report = store.reports.of(input.campaignId).find(({ number }) => number === input.number);
    if (!report) throw new InputError(`There is no report ${input.number}.`);
    return store.files.get(report.sha256);
  }),
  /** `inStore` says that this store holds the very same file. */
  'reports.verify': method(
    z.object({ fileId, trustFileId: fileId.optional(), bundleFileId: fileId.optional() }),
    async (input, { uploads, store }) => {
      // Judging a bundle again takes a while, and must not hold up a run.
      await using worker = new TaskWorker();
      const result = await worker.run('reports', 'verifyReportFile', {
        path: uploads.get(input.fileId).path,
        trustPaths: input.trustFileId ? [uploads.get(input.trustFileId).path] : [],
        bundlePath: input.bundleFileId && uploads.get(input.bundleFileId).path,
      });
      const issued = store.reports.of(result.campaign ?? '');
      const inStore = issued.some(({ sha256 }) => sha256 === result.sha256);
      return {
        ...result,
        inStore,
        replacedBy: issued.find(({ amends }) => inStore && amends === result.number)?.number,
      };
    },
  ),
};
