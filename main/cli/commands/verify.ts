import type { Command } from 'commander';
import { VERDICT_WORDS } from '../../../core/judging/verdict.ts';
import { coverageText } from '../../../core/plan/outline.ts';
import { counted } from '../../../core/units.ts';
import type { BundleCheck } from '../../records/verify-bundle.ts';
import type { Verification } from '../../signing/verify.ts';
import { collect } from '../options.ts';
import { EXIT, print, table } from '../output.ts';

const MAX_LISTED = 30;

function bundleLines({ matches, files, judged, laterAttempts, differences }: BundleCheck): string[] {
  const work = `${counted(files, 'file')} checked, ${counted(judged, 'attempt')} judged again`;
  return [
    '',
    matches
      ? `The bundle bears the report out: ${work}.`
      : `THE BUNDLE DIFFERS from the report in ${counted(differences.length, 'place')}: ${work}.`,
    ...differences.slice(0, MAX_LISTED),
    ...(differences.length > MAX_LISTED ? ['--json lists the rest.'] : []),
    ...(laterAttempts > 0 ? [`It also holds ${counted(laterAttempts, 'attempt')} made after the report.`] : []),
  ];
}

function linesOf(result: Verification, hasAnchors: boolean): string[] {
  if (result.verdict === null) return [`NOT INTACT. ${result.problem}`];
  const { timeStamp, bundle } = result;
  const distrust = hasAnchors
    ? 'No: the signer does not lead to a certificate that you gave'
    : 'Not checked: give a certificate with --trust';
  const stamp = timeStamp
    ? `, time-stamped ${timeStamp.time} by ${timeStamp.authority} (${timeStamp.trusted ? 'trusted' : 'trust not shown'})`
    : '';
  return [
    ...table([
      ['Intact', 'Yes, the whole document'],
      [
        'Report',
        `${result.number}, ${result.purpose}, issued ${result.issuedAt}${result.amends ? `, replacing ${result.amends}` : ''}`,
      ],
      ['Verdict', `${VERDICT_WORDS[result.verdict].toUpperCase()}${result.simulated ? ' (SIMULATED)' : ''}`],
      ['Covers', coverageText(result.leftOut)],
      ['Signer', `${result.signer} (SHA-256 ${result.fingerprint})`],
      ['Signature', `PAdES ${result.level}${stamp}`],
      ['Trusted', result.trusted ? 'Yes' : distrust],
    ]),
    ...(bundle ? bundleLines(bundle) : []),
  ];
}

export function define(command: Command): void {
  command
    .description('check that a signed report is intact')
    .argument('<file.pdf>')
    .option('--trust <cert>', 'a certificate, or its authority, that you trust; may be repeated', collect)
    .option('--bundle <file>', 'also check every hash of the campaign’s bundle, and judge every case again')
    .action(async (path: string, { trust, bundle }: { trust?: string[]; bundle?: string }) => {
      const { verifyReportFile } = await import('../../signing/verify.ts');
      const result = await verifyReportFile({ path, trustPaths: trust, bundlePath: bundle });
      print(command, result, () => linesOf(result, trust !== undefined));
      process.exitCode = result.intact && result.bundle?.matches !== false ? EXIT.done : EXIT.failed;
    });
}
