import { type Command, Option } from 'commander';
import { reportDetailsSchema } from '../../../core/records/report-details.ts';
import { parseOrExplain } from '../../../core/schema.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { draftReport, issueReport, type KeySource } from '../../report/issue.ts';
import { print } from '../output.ts';
import { secretFrom } from '../secret.ts';
import { workbenchFor } from '../signed-in.ts';
import { writerFor } from '../write-file.ts';

interface Options {
  out: string;
  sign?: string;
  token?: string;
  details?: string;
  amend?: string;
}

export function define(command: Command): void {
  command
    .description('write the report of a campaign; without --sign or --token it is a draft')
    .argument('<campaign>')
    .requiredOption('--out <file.pdf>')
    .option('--sign <key.p12>', 'the passphrase comes from a prompt or CARDBENCH_KEY_PASSPHRASE')
    .addOption(
      new Option(
        '--token <name>',
        'sign with this PKCS#11 token or certificate; the PIN comes as a passphrase does',
      ).conflicts('sign'),
    )
    .option('--amend <reason>', 'why this report replaces the campaign’s last one')
    .option('--details <file.json>', 'testedBy, place, deviations, disclose')
    .action(async (campaignId: string, { out, sign, token, amend, ...options }: Options) => {
      const key = sign ?? token;
      await using workbench = await workbenchFor(command, key ? 'reports.issue' : 'reports.draft');
      workbench.store.campaigns.summary(campaignId);
      const inFile = parseOrExplain(
        reportDetailsSchema,
        options.details ? await readJsonFile(options.details) : {},
        'The details file',
      );
      const details = parseOrExplain(
        reportDetailsSchema,
        { ...inFile, amendmentReason: amend ?? inFile.amendmentReason },
        'The reason',
      );
      const write = await writerFor(out);
      if (!key) {
        await write(await draftReport(workbench, campaignId, details));
        return print(command, { file: out, signed: false }, () => [`Wrote ${out}: a draft, not signed.`]);
      }
      const passphrase = await secretFrom('CARDBENCH_KEY_PASSPHRASE', `${sign ? 'Passphrase' : 'PIN'} of ${key}`);
      const source: KeySource = sign ? { path: sign, passphrase } : { token: key, passphrase };
      const { report, pdf } = await issueReport(workbench, campaignId, details, source);
      await write(pdf);
      print(command, { file: out, signed: true, ...report }, () => [
        `Wrote ${out}: report ${report.number}, signed by ${report.signer}.${report.amends ? ` It replaces ${report.amends}.` : ''}`,
      ]);
    });
}
