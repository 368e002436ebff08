// A country that does not exist issues the simulated passports. Its keys follow from fixed seeds and protect nothing.
import { invert, pow } from '@noble/curves/abstract/modular.js';
import { brainpoolP256r1 } from '@noble/curves/misc.js';
import { bytesToNumberBE, numberToBytesBE } from '@noble/curves/utils.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { entropyFrom } from '../../../core/emrtd/ciphers.ts';
import { dataGroup, EF_CARD_ACCESS, EF_COM, EF_SOD } from '../../../core/emrtd/lds.ts';
import { PACE_ECDH_GM } from '../../../core/emrtd/pace.ts';
import {
  BIT_STRING,
  integer,
  NULL,
  OCTET_STRING,
  OID,
  oidBytes,
  SEQUENCE,
  SET,
  UTC_TIME,
} from '../../../core/emrtd/pki/der.ts';
import { SHA_256 } from '../../../core/emrtd/pki/digests.ts';
import { EC_PUBLIC_KEY, RSA } from '../../../core/emrtd/pki/public-key.ts';
import { CONTENT_TYPE, LDS_SECURITY_OBJECT, MESSAGE_DIGEST, SIGNED_DATA } from '../../../core/emrtd/security-object.ts';
import { tlv } from '../../../core/emrtd/tlv.ts';

const BRAINPOOL_P256R1 = { oid: '1.3.36.3.3.2.8.1.1.7', parameterId: 13 };
const COUNTRY = 'Simulated country';
const SIGNER = 'Simulated document signer';
const RSA_EXPONENT = 65537n;
export const RSA_BYTES = 128;
/** Beyond the offsets that READ BINARY can reach with an even INS. */
const PORTRAIT_BYTES = 34_000;

const sequence = (...parts: Uint8Array[]): Uint8Array => tlv(SEQUENCE, ...parts);
const oid = (dotted: string): Uint8Array => tlv(OID, oidBytes(dotted));
const text = (tag: number, value: string): Uint8Array => tlv(tag, utf8ToBytes(value));
const bits = (bytes: Uint8Array): Uint8Array => tlv(BIT_STRING, Uint8Array.of(0), bytes);
const secretOf = (holder: string): Uint8Array => brainpoolP256r1.utils.randomSecretKey(entropyFrom(holder)(48));
const sign = (holder: string, message: Uint8Array): Uint8Array =>
  brainpoolP256r1.sign(message, secretOf(holder), { format: 'der' });

function nameOf(holder: string): Uint8Array {
  return sequence(
    tlv(SET, sequence(oid('2.5.4.6'), text(0x13, 'UT'))),
    tlv(SET, sequence(oid('2.5.4.3'), text(0x0c, holder))),
  );
}

function certificateFor(holder: string, serial: number): Uint8Array {
  const algorithm = sequence(oid(SHA_256.ecdsaOid));
  const key = sequence(
    sequence(oid(EC_PUBLIC_KEY), oid(BRAINPOOL_P256R1.oid)),
    bits(brainpoolP256r1.getPublicKey(secretOf(holder), false)),
  );
  const validity = sequence(text(UTC_TIME, '200101000000Z'), text(UTC_TIME, '491231235959Z'));
  const body = sequence(integer(serial), algorithm, nameOf(COUNTRY), validity, nameOf(holder), key);
  return sequence(body, algorithm, bits(sign(COUNTRY, body)));
}

/** The example ICS files carry it. */
export function countryCertificate(): Uint8Array {
  return certificateFor(COUNTRY, 1);
}

function securityObject(groups: ReadonlyMap<number, Uint8Array>, forged: boolean): Uint8Array {
  const digest = sequence(oid(SHA_256.oid));
  const hashes = [...groups].map(([number, file]) => sequence(integer(number), tlv(OCTET_STRING, SHA_256.hash(file))));
  const content = sequence(integer(0), digest, sequence(...hashes));
  const attributes = [
    sequence(oid(CONTENT_TYPE), tlv(SET, oid(LDS_SECURITY_OBJECT))),
    sequence(oid(MESSAGE_DIGEST), tlv(SET, tlv(OCTET_STRING, SHA_256.hash(content)))),
  ];
  const signature = tlv(OCTET_STRING, sign(forged ? 'Forger' : SIGNER, tlv(SET, ...attributes)));
  const signer = sequence(
    integer(1),
    sequence(nameOf(COUNTRY), integer(2)),
    digest,
    tlv(0xa0, ...attributes),
    sequence(oid(SHA_256.ecdsaOid)),
    signature,
  );
  const encapsulated = sequence(oid(LDS_SECURITY_OBJECT), tlv(0xa0, tlv(OCTET_STRING, content)));
  const signedData = sequence(
    integer(3),
    tlv(SET, digest),
    encapsulated,
    tlv(0xa0, certificateFor(SIGNER, 2)),
    tlv(SET, signer),
  );
  return tlv(EF_SOD.tag, sequence(oid(SIGNED_DATA), tlv(0xa0, signedData)));
}

function primeFrom(seed: string): bigint {
  let candidate = bytesToNumberBE(entropyFrom(seed)(RSA_BYTES / 2)) | (3n << BigInt(4 * RSA_BYTES - 2)) | 1n;
  while (candidate % RSA_EXPONENT === 1n || [2n, 3n].some((base) => pow(base, candidate - 1n, candidate) !== 1n))
    candidate += 2n;
  return candidate;
}

export interface RsaSigner {
  modulus: bigint;
  sign(representative: Uint8Array): Uint8Array;
}

const signers = new Map<string, RsaSigner>();

/** Kept, since finding primes is slow. */
export function rsaSignerOf(holder: 'chip' | 'clone'): RsaSigner {
  const known = signers.get(holder);
  if (known) return known;
  const [p, q] = [primeFrom(`${holder} p`), primeFrom(`${holder} q`)];
  const [dp, dq, inverse] = [invert(RSA_EXPONENT, p - 1n), invert(RSA_EXPONENT, q - 1n), invert(q, p)];
  const signer: RsaSigner = {
    modulus: p * q,
    sign(representative) {
      const value = bytesToNumberBE(representative);
      const [modP, modQ] = [pow(value % p, dp, p), pow(value % q, dq, q)];
      return numberToBytesBE(modQ + q * (((modP - (modQ % p) + p) * inverse) % p), RSA_BYTES);
    },
  };
  signers.set(holder, signer);
  return signer;
}

/** The files of one passport, by short identifier. EF.COM also lists a DG12 that is not there, as happens. */
export function personalise(mrz: string, { activeAuthentication = false, forged = false }): Map<number, Uint8Array> {
  const groups = new Map<number, Uint8Array>();
  const add = (number: number, content: Uint8Array): unknown => groups.set(number, tlv(dataGroup(number).tag, content));
  const lines = mrz.replace(/\s/g, '').toUpperCase();
  add(1, text(0x5f1f, lines.length === 44 ? 'P<UTOSPECIMEN<<SIMULATED'.padEnd(44, '<') + lines : lines));
  add(2, tlv(0x7f61, integer(1), tlv(0x7f60, tlv(0x5f2e, entropyFrom(lines)(PORTRAIT_BYTES)))));
  if (activeAuthentication) {
    add(
      15,
      sequence(
        sequence(oid(RSA), tlv(NULL)),
        bits(sequence(integer(rsaSignerOf('chip').modulus), integer(RSA_EXPONENT))),
      ),
    );
  }
  const listed = Uint8Array.from([...groups.keys(), 12], (number) => dataGroup(number).tag);
  return new Map([
    ...groups,
    [EF_COM.shortId, tlv(EF_COM.tag, text(0x5f01, '0107'), text(0x5f36, '040000'), tlv(0x5c, listed))],
    [EF_SOD.shortId, securityObject(groups, forged)],
    [
      EF_CARD_ACCESS.shortId,
      tlv(SET, sequence(oid(`${PACE_ECDH_GM}.2`), integer(2), integer(BRAINPOOL_P256R1.parameterId))),
    ],
  ]);
}
