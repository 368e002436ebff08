import type { Command } from 'commander';
import { reportDetailsSchema } from '../../../core/records/report-details.ts';
import { parseOrExplain } from '../../../core/schema.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { draftReport, issueReport } from '../../report/issue.ts';
import { Workbench } from '../../workbench.ts';
import { dataFolderOf, print } from '../output.ts';
import { secretFrom } from '../secret.ts';
import { writerFor } from '../write-file.ts';

interface Options {
  out: string;
  sign?: string;
  details?: string;
}

export function define(command: Command): void {
  command
    .description('write the report of a campaign; without --sign it is a draft')
    .argument('<campaign>')
    .requiredOption('--out <file.pdf>')
    .option('--sign <key.p12>', 'the passphrase comes from a prompt or CARDBENCH_KEY_PASSPHRASE')
    .option('--details <file.json>', 'who tested and authorised, place, deviations')
    .action(async (campaignId: string, { out, sign, ...options }: Options) => {
      await using workbench = new Workbench(dataFolderOf(command));
      workbench.store.campaigns.summary(campaignId);
      const details = parseOrExplain(
        reportDetailsSchema,
        options.details ? await readJsonFile(options.details) : {},
        'The details file',
      );
      const write = await writerFor(out);
      if (!sign) {
        await write(await draftReport(workbench, campaignId, details));
        return print(command, { file: out, signed: false }, () => [`Wrote ${out}: a draft, not signed.`]);
      }
      const { readPkcs12 } = await import('../../signing/signing-key.ts');
      const key = await readPkcs12(sign, await secretFrom('CARDBENCH_KEY_PASSPHRASE', `Passphrase of ${sign}`));
      const { report, pdf } = await issueReport(workbench, campaignId, details, key);
      await write(pdf);
      print(command, { file: out, signed: true, ...report }, () => [
        `Wrote ${out}: report ${report.number}, signed by ${report.signer}.`,
      ]);
    });
}
