// EF.SOD: a CMS SignedData (RFC 5652) around the hashes of the data groups (Doc 9303 part 10, 4.6.2).
import { concatBytes, equalBytes } from '@noble/curves/utils.js';
import { toHex } from '../hex.ts';
import { DATA_GROUPS, EF_SOD } from './lds.ts';
import { type Certificate, certificateOf, nameOf, sameName } from './pki/certificate.ts';
import { algorithmOf, INTEGER, integerOf, OCTET_STRING, oidOf, SEQUENCE, SET } from './pki/der.ts';
import { type Digest, digestOf } from './pki/digests.ts';
import { publicKeyOf } from './pki/public-key.ts';
import { type SignatureScheme, schemeOf, signatureHolds } from './pki/signature.ts';
import { childrenOf, expectTag, MalformedError, readTlv, readTlvs, type Tlv } from './tlv.ts';

export const SIGNED_DATA = '1.2.840.113549.1.7.2';
export const LDS_SECURITY_OBJECT = '2.23.136.1.1.1';
export const CONTENT_TYPE = '1.2.840.113549.1.9.3';
export const MESSAGE_DIGEST = '1.2.840.113549.1.9.4';

export interface SecurityObject {
  digest: Digest;
  /** By data group number. */
  hashes: Map<number, Uint8Array>;
  /** Undefined where the passport leaves the certificate out, as early editions of Doc 9303 allowed. */
  signer?: Certificate;
  scheme: SignatureScheme;
  content: Uint8Array;
  contentType: string;
  contentDigest: Digest;
  signedAttributes: Tlv;
  signature: Uint8Array;
}

/** BER may cut a string into pieces. */
function octetsOf(object: Tlv | undefined): Uint8Array {
  if (object?.tag !== (OCTET_STRING | 0x20)) return expectTag(object, OCTET_STRING).value;
  return concatBytes(...readTlvs(object.value).map((piece) => expectTag(piece, OCTET_STRING).value));
}

function hashesIn(content: Uint8Array): Pick<SecurityObject, 'digest' | 'hashes'> {
  const [, algorithm, list] = childrenOf(readTlv(content), SEQUENCE);
  const hashes = new Map<number, Uint8Array>();
  for (const entry of childrenOf(list, SEQUENCE)) {
    const [group, hash] = childrenOf(entry, SEQUENCE);
    const number = Number(integerOf(group));
    if (!DATA_GROUPS[number - 1] || hashes.has(number)) throw new MalformedError(`it has a stray hash for DG${number}`);
    hashes.set(number, expectTag(hash, OCTET_STRING).value);
  }
  return { digest: digestOf(algorithm), hashes };
}

function signerAmong(certificates: readonly Certificate[], identifier: Tlv | undefined): Certificate | undefined {
  const [issuer, serial] = identifier?.tag === 0x80 ? [] : childrenOf(identifier, SEQUENCE);
  const signer = certificates.find((each) =>
    issuer
      ? each.serial === toHex(expectTag(serial, INTEGER).value) && sameName(each.issuer, nameOf(issuer))
      : each.keyId === toHex(identifier?.value ?? []),
  );
  if (!signer && certificates.length > 0) throw new MalformedError('its certificate is not the one that it names');
  return signer;
}

/** Strict about the parts that no signature covers, so that a change in them shows too. */
export function securityObjectOf(file: Uint8Array): SecurityObject {
  const [type, wrapped] = childrenOf(childrenOf(readTlv(file), EF_SOD.tag)[0], SEQUENCE);
  if (oidOf(type) !== SIGNED_DATA) throw new MalformedError('it holds no signed data');
  const [version, digests, encapsulated, ...rest] = childrenOf(childrenOf(wrapped, 0xa0)[0], SEQUENCE);
  const [contentType, explicit] = childrenOf(encapsulated, SEQUENCE);
  const content = octetsOf(childrenOf(explicit, 0xa0)[0]);
  const [signerInfo] = childrenOf(rest.pop(), SET);
  const [signerVersion, identifier, digest, attributes, algorithm, signature] = childrenOf(signerInfo, SEQUENCE);
  const contentDigest = digestOf(digest);
  // Version 1 goes with the content type id-data, which some early passports have.
  const usualVersion =
    integerOf(version) === 3n || (integerOf(version) === 1n && oidOf(contentType) !== LDS_SECURITY_OBJECT);
  if (!usualVersion || integerOf(signerVersion) !== (identifier?.tag === 0x80 ? 3n : 1n)) {
    throw new MalformedError('a version number is wrong');
  }
  if (!childrenOf(digests, SET).map(digestOf).includes(contentDigest)) {
    throw new MalformedError('it does not list the hash algorithm of its signer');
  }
  const certificates = rest.length > 0 ? childrenOf(rest[0], 0xa0).map(certificateOf) : [];
  return {
    ...hashesIn(content),
    signer: signerAmong(certificates, identifier),
    scheme: schemeOf(algorithmOf(algorithm), contentDigest),
    content,
    contentType: oidOf(contentType),
    contentDigest,
    signedAttributes: expectTag(attributes, 0xa0),
    signature: expectTag(signature, OCTET_STRING).value,
  };
}

/** Why the signature does not hold, if it does not. */
export function signatureFault(sod: SecurityObject, signer: Certificate): string | undefined {
  const attributes = readTlvs(sod.signedAttributes.value).map((each) => childrenOf(each, SEQUENCE));
  const attribute = (oid: string): Tlv | undefined =>
    childrenOf(attributes.find(([id]) => oidOf(id) === oid)?.[1], SET)[0];
  const signedHash = expectTag(attribute(MESSAGE_DIGEST), OCTET_STRING).value;
  if (
    oidOf(attribute(CONTENT_TYPE)) !== sod.contentType ||
    !equalBytes(signedHash, sod.contentDigest.hash(sod.content))
  ) {
    return 'The content of EF.SOD is not what was signed.';
  }
  // The attributes are signed as read, but under the tag of a SET (RFC 5652, 5.4).
  const signed = concatBytes(Uint8Array.of(SET), sod.signedAttributes.raw.subarray(1));
  const holds = signatureHolds(publicKeyOf(signer.publicKeyInfo), sod.scheme, signed, sod.signature);
  return holds ? undefined : 'The signature of EF.SOD does not fit the document signer’s key.';
}
