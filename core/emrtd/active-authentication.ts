// The chip signs a challenge with the key whose public half is in DG15 (Doc 9303 part 11, 6.1).
import { bytesToNumberBE, concatBytes, equalBytes, numberToBytesBE } from '@noble/curves/utils.js';
import { toHex } from '../hex.ts';
import type { CommandApdu } from '../iso7816/apdu.ts';
import { dataGroup } from './lds.ts';
import { oidOf, SEQUENCE, SET } from './pki/der.ts';
import { DIGESTS, type Digest, SHA_1 } from './pki/digests.ts';
import { bytesIn, openRsa, type PublicKey, plainEcdsaHolds, publicKeyOf, type RsaKey } from './pki/public-key.ts';
import { childrenOf, MalformedError, readTlv } from './tlv.ts';

const ACTIVE_AUTHENTICATION_INFO = '2.23.136.1.1.5';
/** A longer signature does not fit a short response under secure messaging. */
const MAX_SHORT_SIGNATURE_BYTES = 223;

export function activeKeyIn(dg15: Uint8Array): PublicKey {
  return publicKeyOf(childrenOf(readTlv(dg15), dataGroup(15).tag)[0]);
}

export function internalAuthenticate(challenge: Uint8Array, key?: PublicKey): CommandApdu {
  const long = key?.kind === 'RSA' && bytesIn(key.modulus) > MAX_SHORT_SIGNATURE_BYTES;
  return { cla: 0, ins: 0x88, p1: 0, p2: 0, data: toHex(challenge), le: long ? 65536 : 256 };
}

/** ISO/IEC 9796-2, scheme 1, with partial recovery of the chip's own nonce. */
export function messageRepresentative(
  nonce: Uint8Array,
  challenge: Uint8Array,
  digest: Digest = SHA_1,
  explicit = digest !== SHA_1,
): Uint8Array {
  const trailer = explicit ? Uint8Array.of(digest.identifier, 0xcc) : Uint8Array.of(0xbc);
  return concatBytes(Uint8Array.of(0x6a), nonce, digest.hash(concatBytes(nonce, challenge)), trailer);
}

function rsaHolds(key: RsaKey, challenge: Uint8Array, signature: Uint8Array): boolean {
  const opened = openRsa(key, signature);
  if (opened.length === 0) return false;
  // The signer may send the smaller of s and n − s.
  const complement = numberToBytesBE(key.modulus - bytesToNumberBE(opened), opened.length);
  return [opened, complement].some((candidate) => {
    const explicit = candidate.at(-1) === 0xcc;
    const digest = explicit ? DIGESTS.find(({ identifier }) => identifier === candidate.at(-2)) : SHA_1;
    if (!digest) return false;
    const nonce = candidate.subarray(1, -digest.hash(challenge).length - (explicit ? 2 : 1));
    return equalBytes(candidate, messageRepresentative(nonce, challenge, digest, explicit));
  });
}

function ecdsaDigestIn(dg14: Uint8Array | undefined): Digest {
  const infos = dg14 ? childrenOf(childrenOf(readTlv(dg14), dataGroup(14).tag)[0], SET) : [];
  const info = infos.map((each) => childrenOf(each, SEQUENCE)).find(([id]) => oidOf(id) === ACTIVE_AUTHENTICATION_INFO);
  const digest = info && DIGESTS.find(({ plainEcdsaOid }) => plainEcdsaOid === oidOf(info[2]));
  if (!digest) throw new MalformedError('DG14 names no signature algorithm for the EC key in DG15');
  return digest;
}

export function answersChallenge(
  groups: { dg15: Uint8Array; dg14?: Uint8Array },
  challenge: Uint8Array,
  signature: Uint8Array,
): boolean {
  const key = activeKeyIn(groups.dg15);
  if (key.kind === 'RSA') return rsaHolds(key, challenge, signature);
  return plainEcdsaHolds(key, ecdsaDigestIn(groups.dg14).hash(challenge), signature);
}
