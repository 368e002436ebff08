import type { Command } from 'commander';
import { VERDICT_WORDS } from '../../../core/judging/verdict.ts';
import { collect } from '../options.ts';
import { EXIT, print, table } from '../output.ts';

export function define(command: Command): void {
  command
    .description('check that a signed report is intact')
    .argument('<file.pdf>')
    .option('--trust <cert>', 'a certificate, or its authority, that you trust; may be repeated', collect)
    .action(async (path: string, { trust }: { trust?: string[] }) => {
      const { verifyReportFile } = await import('../../signing/verify.ts');
      const result = await verifyReportFile({ path, trustPaths: trust });
      const distrust = trust
        ? 'No: the signer does not lead to a certificate that you gave'
        : 'Not checked: give a certificate with --trust';
      print(command, result, () =>
        result.verdict === null
          ? [`NOT INTACT. ${result.problem}`]
          : table([
              ['Intact', 'Yes, the whole document'],
              ['Report', `${result.number}, issued ${result.issuedAt}`],
              ['Verdict', `${VERDICT_WORDS[result.verdict].toUpperCase()}${result.simulated ? ' (SIMULATED)' : ''}`],
              ['Signer', `${result.signer} (SHA-256 ${result.fingerprint})`],
              ['Trusted', result.trusted ? 'Yes' : distrust],
            ]),
      );
      process.exitCode = result.intact ? EXIT.done : EXIT.failed;
    });
}
