import { sha1 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { MalformedError, type Tlv } from '../tlv.ts';
import { algorithmOf } from './der.ts';

export interface Digest {
  name: string;
  hash(message: Uint8Array): Uint8Array;
  oid: string;
  /** The signature algorithms that use it: PKCS #1 v1.5, ECDSA, and the plain ECDSA of BSI TR-03111. */
  rsaOid: string;
  ecdsaOid: string;
  plainEcdsaOid: string;
  /** In the trailer of an ISO/IEC 9796-2 signature. */
  identifier: number;
}

function digest(name: string, hash: Digest['hash'], oid: string, arcs: [number, string, number, number]): Digest {
  const [rsa, ecdsa, plain, identifier] = arcs;
  return {
    name,
    hash,
    oid,
    rsaOid: `1.2.840.113549.1.1.${rsa}`,
    ecdsaOid: `1.2.840.10045.4.${ecdsa}`,
    plainEcdsaOid: `0.4.0.127.0.7.1.1.4.1.${plain}`,
    identifier,
  };
}

export const SHA_1: Digest = digest('SHA-1', sha1, '1.3.14.3.2.26', [5, '1', 1, 0x33]);
export const SHA_256: Digest = digest('SHA-256', sha256, '2.16.840.1.101.3.4.2.1', [11, '3.2', 3, 0x34]);

/** All that Doc 9303 allows or has allowed. */
export const DIGESTS: readonly Digest[] = [
  SHA_1,
  digest('SHA-224', sha224, '2.16.840.1.101.3.4.2.4', [14, '3.1', 2, 0x38]),
  SHA_256,
  digest('SHA-384', sha384, '2.16.840.1.101.3.4.2.2', [12, '3.3', 4, 0x36]),
  digest('SHA-512', sha512, '2.16.840.1.101.3.4.2.3', [13, '3.4', 5, 0x35]),
];

export function digestOf(algorithmIdentifier: Tlv | undefined): Digest {
  const { oid, parameters } = algorithmOf(algorithmIdentifier);
  const found = DIGESTS.find((each) => each.oid === oid);
  if (!found || parameters) throw new MalformedError(`${oid} is not a hash algorithm of Doc 9303`);
  return found;
}
