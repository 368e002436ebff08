// RSA with PKCS #1 v1.5 or PSS (RFC 8017), and ECDSA.
import { bitLen, concatBytes, equalBytes, numberToBytesBE } from '@noble/curves/utils.js';
import { childrenOf, MalformedError, readTlv, readTlvs, type Tlv, tlv, withTag } from '../tlv.ts';
import {
  type Algorithm,
  algorithmOf,
  integerOf,
  NULL,
  OCTET_STRING,
  OID,
  oidBytes,
  SEQUENCE,
  UnsupportedError,
} from './der.ts';
import { DIGESTS, type Digest, digestOf, SHA_1 } from './digests.ts';
import {
  EC_PUBLIC_KEY,
  ecdsaHolds,
  openRsa,
  type PublicKey,
  plainEcdsaHolds,
  RSA,
  RSA_PSS,
  type RsaKey,
} from './public-key.ts';

const MGF1 = '1.2.840.113549.1.1.8';

export type SignatureScheme =
  | { kind: 'RSA' | 'ECDSA' | 'plain ECDSA'; digest: Digest }
  | { kind: 'RSA-PSS'; digest: Digest; maskDigest: Digest; saltBytes: number };

function pssScheme(parameters: Tlv | undefined): SignatureScheme {
  const fields = parameters ? childrenOf(parameters, SEQUENCE) : [];
  const tags = [0xa0, 0xa1, 0xa2, 0xa3];
  const [hash, mask, salt, trailer] = tags
    .map((tag) => withTag(fields, tag))
    .map((each) => each && readTlv(each.value));
  const generator = mask && algorithmOf(mask);
  const strange = fields.some(({ tag }) => !tags.includes(tag)) || (trailer && integerOf(trailer) !== 1n);
  if (strange || (generator && generator.oid !== MGF1)) throw new MalformedError('the PSS parameters are not valid');
  return {
    kind: 'RSA-PSS',
    digest: hash ? digestOf(hash) : SHA_1,
    maskDigest: generator ? digestOf(generator.parameters) : SHA_1,
    saltBytes: salt ? Number(integerOf(salt)) : 20,
  };
}

/** CMS lets a signer name the key's algorithm alone, and the hash apart from it: that is `statedDigest`. */
export function schemeOf({ oid, parameters }: Algorithm, statedDigest?: Digest): SignatureScheme {
  if (oid === RSA_PSS) return pssScheme(parameters);
  if (statedDigest && oid === EC_PUBLIC_KEY) return { kind: 'ECDSA', digest: statedDigest };
  if (oid.startsWith('1.2.840.113549.') && parameters) throw new MalformedError('an RSA algorithm has parameters');
  if (statedDigest && oid === RSA) return { kind: 'RSA', digest: statedDigest };
  for (const digest of DIGESTS) {
    if (oid === digest.rsaOid) return { kind: 'RSA', digest };
    if (oid === digest.ecdsaOid) return { kind: 'ECDSA', digest };
    if (oid === digest.plainEcdsaOid) return { kind: 'plain ECDSA', digest };
  }
  throw new UnsupportedError(`the signature algorithm ${oid}`);
}

/** Builds what must be there and compares, so that no leniency in parsing can let a forgery through. */
function pkcs1Holds(opened: Uint8Array, digest: Digest, hash: Uint8Array): boolean {
  return [[tlv(NULL)], []].some((parameters) => {
    const info = tlv(SEQUENCE, tlv(SEQUENCE, tlv(OID, oidBytes(digest.oid)), ...parameters), tlv(OCTET_STRING, hash));
    const padding = opened.length - info.length - 3;
    if (padding < 8) return false;
    return equalBytes(opened, concatBytes(Uint8Array.of(0, 1, ...Array(padding).fill(0xff), 0), info));
  });
}

function pssHolds(
  key: RsaKey,
  opened: Uint8Array,
  scheme: SignatureScheme & { kind: 'RSA-PSS' },
  hash: Uint8Array,
): boolean {
  const { digest, maskDigest, saltBytes } = scheme;
  const bits = bitLen(key.modulus) - 1;
  const encoded = opened.subarray(-Math.ceil(bits / 8));
  const spareBits = 8 * opened.length - bits;
  const zeros = encoded.length - hash.length - saltBytes - 2;
  if (zeros < 0 || encoded.at(-1) !== 0xbc || opened[0]! >> (8 - spareBits) !== 0) return false;
  const seal = encoded.subarray(-hash.length - 1, -1);
  const mask: number[] = [];
  for (let counter = 0; mask.length < encoded.length; counter++) {
    mask.push(...maskDigest.hash(concatBytes(seal, numberToBytesBE(counter, 4))));
  }
  const block = encoded.subarray(0, -hash.length - 1).map((byte, index) => byte ^ mask[index]!);
  block[0]! &= 0xff >> (spareBits % 8);
  if (block.findIndex((byte) => byte !== 0) !== zeros || block[zeros] !== 1) return false;
  return equalBytes(seal, digest.hash(concatBytes(new Uint8Array(8), hash, block.subarray(zeros + 1))));
}

export function signatureHolds(
  key: PublicKey,
  scheme: SignatureScheme,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  const hash = scheme.digest.hash(message);
  if (key.kind === 'RSA') {
    if (scheme.kind === 'RSA-PSS') return pssHolds(key, openRsa(key, signature), scheme, hash);
    return scheme.kind === 'RSA' && pkcs1Holds(openRsa(key, signature), scheme.digest, hash);
  }
  if (scheme.kind !== 'ECDSA') return scheme.kind === 'plain ECDSA' && plainEcdsaHolds(key, hash, signature);
  const [r, s] = childrenOf(readTlvs(signature)[0], SEQUENCE);
  return ecdsaHolds(key, hash, integerOf(r), integerOf(s));
}
