// X.509 certificates of country signing authorities (CSCA) and document signers (Doc 9303 part 12).
import { equalBytes } from '@noble/curves/utils.js';
import { toHex } from '../../hex.ts';
import { childrenOf, expectTag, MalformedError, readTlv, type Tlv, withTag } from '../tlv.ts';
import { type Algorithm, algorithmOf, bitsOf, INTEGER, OCTET_STRING, oidOf, SEQUENCE, SET, timeOf } from './der.ts';
import { publicKeyOf } from './public-key.ts';
import { schemeOf, signatureHolds } from './signature.ts';

export interface Certificate {
  /** Hexadecimal, as are the key identifiers. */
  serial: string;
  issuer: string;
  subject: string;
  notBefore: Date;
  notAfter: Date;
  keyId?: string;
  issuerKeyId?: string;
  publicKeyInfo: Tlv;
  signed: { bytes: Uint8Array; algorithm: Algorithm; signature: Uint8Array };
}

const ATTRIBUTES: Record<string, string> = {
  '2.5.4.3': 'CN',
  '2.5.4.5': 'serialNumber',
  '2.5.4.6': 'C',
  '2.5.4.10': 'O',
  '2.5.4.11': 'OU',
};
const BMP_STRING = 0x1e;
/** UTF8String, PrintableString, TeletexString, IA5String and BMPString. */
const STRING_TAGS = [0x0c, 0x13, 0x14, 0x16, BMP_STRING];

/** "C=UT, CN=Signer". */
export function nameOf(name: Tlv | undefined): string {
  return childrenOf(name, SEQUENCE)
    .flatMap((part) => childrenOf(part, SET))
    .map((attribute) => {
      const [type, value] = childrenOf(attribute, SEQUENCE);
      if (!value || !STRING_TAGS.includes(value.tag)) throw new MalformedError('a name is not text');
      const text = new TextDecoder(value.tag === BMP_STRING ? 'utf-16be' : 'utf-8').decode(value.value);
      return `${ATTRIBUTES[oidOf(type)] ?? oidOf(type)}=${text.replace(/\p{Cc}/gu, '\uFFFD')}`;
    })
    .join(', ');
}

/** Issuers are known to change the order and the string type of a name between two places. */
export function sameName(a: string, b: string): boolean {
  const plain = (name: string): string => name.split(', ').sort().join();
  return plain(a) === plain(b);
}

function extension(fields: readonly Tlv[], oid: string): Tlv | undefined {
  const wrapper = withTag(fields, 0xa3);
  const all = wrapper ? childrenOf(readTlv(wrapper.value), SEQUENCE).map((each) => childrenOf(each, SEQUENCE)) : [];
  const found = all.find(([id]) => oidOf(id) === oid);
  return found && readTlv(expectTag(found.at(-1), OCTET_STRING).value);
}

export function certificateOf(object: Tlv | undefined): Certificate {
  const [body, algorithm, signature] = childrenOf(object, SEQUENCE);
  const fields = childrenOf(body, SEQUENCE);
  const [serial, innerAlgorithm, issuer, validity, subject, key] = fields.slice(fields[0]?.tag === 0xa0 ? 1 : 0);
  const [outer, inner] = [algorithmOf(algorithm), algorithmOf(innerAlgorithm)];
  const none = new Uint8Array();
  if (outer.oid !== inner.oid || !equalBytes(outer.parameters?.raw ?? none, inner.parameters?.raw ?? none)) {
    throw new MalformedError('a certificate names two signature algorithms');
  }
  const [notBefore, notAfter] = childrenOf(validity, SEQUENCE);
  const keyId = extension(fields, '2.5.29.14');
  const authority = extension(fields, '2.5.29.35');
  const issuerKeyId = authority && withTag(childrenOf(authority, SEQUENCE), 0x80);
  return {
    serial: toHex(expectTag(serial, INTEGER).value),
    issuer: nameOf(issuer),
    subject: nameOf(subject),
    notBefore: timeOf(notBefore),
    notAfter: timeOf(notAfter),
    keyId: keyId && toHex(keyId.value),
    issuerKeyId: issuerKeyId && toHex(issuerKeyId.value),
    publicKeyInfo: expectTag(key, SEQUENCE),
    signed: { bytes: body!.raw, algorithm: outer, signature: bitsOf(signature) },
  };
}

export function isSignedBy({ signed }: Certificate, issuer: Certificate): boolean {
  return signatureHolds(publicKeyOf(issuer.publicKeyInfo), schemeOf(signed.algorithm), signed.bytes, signed.signature);
}

export function certificatesInPem(text: string): Certificate[] {
  const blocks = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----/g)];
  if (blocks.length === 0) throw new MalformedError('it holds no certificate in PEM');
  if (blocks.length < text.split('BEGIN CERTIFICATE').length - 1) throw new MalformedError('a PEM block is cut short');
  return blocks.map(([, base64 = '']) => {
    let binary: string;
    try {
      binary = atob(base64);
    } catch {
      throw new MalformedError('a PEM block is not Base64');
    }
    return certificateOf(readTlv(Uint8Array.from(binary, (character) => character.charCodeAt(0))));
  });
}
