import type { Command } from 'commander';
import { MANDATORY_GROUPS } from '../../../core/emrtd/lds.ts';
import {
  authenticatePassively,
  CHAIN_WORDS,
  type HashState,
  type PassiveAuthentication,
} from '../../../core/emrtd/passive-authentication.ts';
import { VERDICT_WORDS, type Verdict } from '../../../core/judging/verdict.ts';
import { readCountryCertificates, readPassportDump } from '../../../drivers/files/passport-dump.ts';
import { collect } from '../options.ts';
import { exitStatusOf, print, table } from '../output.ts';

const HASH_WORDS: Record<HashState, string> = {
  match: 'Matches its hash',
  mismatch: 'DOES NOT MATCH its hash',
  absent: 'Has a hash, but is not in the folder',
  'not-covered': 'NOT COVERED: EF.SOD has no hash for it',
};
const VALIDITY_WORDS = { current: '', expired: ' (EXPIRED)', 'not-yet-valid': ' (NOT YET VALID)' };

function verdictOf({ signatureValid, undecided, chain, dataGroups }: PassiveAuthentication): Verdict {
  const has = (state: HashState): boolean => dataGroups.some(({ hash }) => hash === state);
  if (has('mismatch') || chain === 'invalid') return 'fail';
  if (undecided) return 'inconclusive';
  if (!signatureValid) return 'fail';
  const complete = MANDATORY_GROUPS.every((group) =>
    dataGroups.some(({ number, hash }) => number === group && hash === 'match'),
  );
  return complete && !has('not-covered') && chain !== 'unknown-issuer' ? 'pass' : 'inconclusive';
}

function describe(result: PassiveAuthentication, verdict: Verdict, ignored: readonly string[]): string[] {
  const { signatureValid, undecided, problem, algorithm, signer, chain, dataGroups } = result;
  const period = signer && `${signer.notBefore.slice(0, 10)} to ${signer.notAfter.slice(0, 10)}`;
  return table([
    ['Signature', signatureValid ? `Valid, ${algorithm}` : `${undecided ? 'NOT CHECKED' : 'NOT VALID'}. ${problem}`],
    ...(signer
      ? [
          ['Signer', signer.subject],
          ['Issuer', signer.issuer],
          ['Validity', `${period}${VALIDITY_WORDS[signer.validity]}`],
        ]
      : []),
    ['Chain', `${CHAIN_WORDS[chain]}${chain === 'unchecked' && signatureValid ? ': give one with --csca' : ''}`],
    ...dataGroups.map(({ number, hash }) => [`DG${number}`, HASH_WORDS[hash]]),
    ...(ignored.length > 0 ? [['Ignored', ignored.join(', ')]] : []),
    ['Verdict', VERDICT_WORDS[verdict].toUpperCase()],
  ]);
}

export function define(command: Command): void {
  command
    .description('check the hashes and the signature of a dumped passport')
    .argument('<dir>', 'a folder with EF.SOD and the data groups, under any names')
    .option('--csca <path>', 'a country certificate in DER or PEM, or a folder of them; may be repeated', collect)
    .action(async (folder: string, { csca = [] }: { csca?: string[] }) => {
      const { files, ignored } = await readPassportDump(folder);
      const countries = (await Promise.all(csca.map(readCountryCertificates))).flat();
      const result = authenticatePassively(files, countries, new Date());
      const verdict = verdictOf(result);
      print(command, { verdict, ...result, ignored }, () => describe(result, verdict, ignored));
      process.exitCode = exitStatusOf(verdict);
    });
}
