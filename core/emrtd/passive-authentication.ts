// Doc 9303 part 11, 5.1. Revocation lists are not consulted.
import { equalBytes } from '@noble/curves/utils.js';
import { DATA_GROUPS, EF_SOD, type LdsContents } from './lds.ts';
import { type Certificate, isSignedBy, sameName } from './pki/certificate.ts';
import { UnsupportedError } from './pki/der.ts';
import { type SecurityObject, securityObjectOf, signatureFault } from './security-object.ts';
import { MalformedError } from './tlv.ts';

export type HashState = 'match' | 'mismatch' | 'absent' | 'not-covered';
export type ChainState = 'valid' | 'expired' | 'invalid' | 'unknown-issuer' | 'unchecked';

export const CHAIN_WORDS: Record<ChainState, string> = {
  valid: 'Leads to a country certificate that was supplied',
  expired: 'Leads to a country certificate that was supplied, but one of the two is out of date',
  invalid: 'The country certificate that the signer names did not sign it',
  'unknown-issuer': 'None of the country certificates that were supplied issued the signer',
  unchecked: 'Not checked against a country certificate',
};

export interface Signer {
  subject: string;
  issuer: string;
  /** ISO 8601. */
  notBefore: string;
  notAfter: string;
  validity: 'current' | 'expired' | 'not-yet-valid';
}

export interface PassiveAuthentication {
  signatureValid: boolean;
  /** Why not. */
  problem?: string;
  /** The signature could not be checked, which is not the same as wrong. */
  undecided?: true;
  /** "RSA-PSS with SHA-256" */
  algorithm?: string;
  signer?: Signer;
  chain: ChainState;
  /** Each group that is present or that EF.SOD has a hash for. */
  dataGroups: { number: number; hash: HashState }[];
}

function validityOf({ notBefore, notAfter }: Certificate, time: Date): Signer['validity'] {
  return time > notAfter ? 'expired' : time < notBefore ? 'not-yet-valid' : 'current';
}

function chainOf(signer: Certificate, countries: readonly Certificate[], time: Date): ChainState {
  if (countries.length === 0) return 'unchecked';
  const hasKey = ({ keyId }: Certificate): boolean => keyId !== undefined && keyId === signer.issuerKeyId;
  const candidates = countries.filter(
    (each) => hasKey(each) || sameName(each.subject.toLowerCase(), signer.issuer.toLowerCase()),
  );
  const issuers = candidates.filter((each) => isSignedBy(signer, each));
  // A country keeps its name when it changes its key, so the name alone proves no forgery.
  if (issuers.length === 0) return candidates.some(hasKey) ? 'invalid' : 'unknown-issuer';
  const isCurrent = (each: Certificate): boolean => validityOf(each, time) === 'current';
  return isCurrent(signer) && issuers.some(isCurrent) ? 'valid' : 'expired';
}

function hashStates(files: LdsContents, sod: SecurityObject | undefined): PassiveAuthentication['dataGroups'] {
  return DATA_GROUPS.flatMap(({ name, number }): PassiveAuthentication['dataGroups'] => {
    const [file, signed] = [files[name], sod?.hashes.get(number)];
    if (!file) return signed ? [{ number, hash: 'absent' }] : [];
    if (!sod || !signed) return [{ number, hash: 'not-covered' }];
    return [{ number, hash: equalBytes(sod.digest.hash(file), signed) ? 'match' : 'mismatch' }];
  });
}

/** Never throws over what the files hold. `time` is when the certificates should be valid. */
export function authenticatePassively(
  files: LdsContents,
  countries: readonly Certificate[],
  time: Date,
): PassiveAuthentication {
  let result: PassiveAuthentication = {
    signatureValid: false,
    chain: 'unchecked',
    dataGroups: hashStates(files, undefined),
  };
  const file = files[EF_SOD.name];
  if (!file) return { ...result, problem: 'EF.SOD is missing.' };
  try {
    const sod = securityObjectOf(file);
    result = {
      ...result,
      algorithm: `${sod.scheme.kind} with ${sod.scheme.digest.name}`,
      dataGroups: hashStates(files, sod),
    };
    if (!sod.signer) return { ...result, undecided: true, problem: 'EF.SOD does not hold its signer’s certificate.' };
    const { subject, issuer, notBefore, notAfter } = sod.signer;
    const period = { notBefore: notBefore.toISOString(), notAfter: notAfter.toISOString() };
    result.signer = { subject, issuer, ...period, validity: validityOf(sod.signer, time) };
    const problem = signatureFault(sod, sod.signer);
    return { ...result, signatureValid: !problem, problem, chain: chainOf(sod.signer, countries, time) };
  } catch (error) {
    if (error instanceof MalformedError) return { ...result, problem: `EF.SOD is malformed: ${error.message}.` };
    if (!(error instanceof UnsupportedError)) throw error;
    return { ...result, undecided: true, problem: `EF.SOD uses ${error.message}, which cardbench cannot check.` };
  }
}
