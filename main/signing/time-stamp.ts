// Checks an RFC 3161 time stamp over a signature.
import { createHash, verify, X509Certificate } from 'node:crypto';
import { OctetString } from 'asn1js';
import * as pkijs from 'pkijs';

export const TIME_STAMP_OID = '1.2.840.113549.1.9.16.2.14';
const MESSAGE_DIGEST_OID = '1.2.840.113549.1.9.4';
const TIME_STAMPING_OID = '1.3.6.1.5.5.7.3.8';

const HASHES: Record<string, string> = {
  '2.16.840.1.101.3.4.2.1': 'sha256',
  '2.16.840.1.101.3.4.2.2': 'sha384',
  '2.16.840.1.101.3.4.2.3': 'sha512',
};

export interface TimeStamp {
  time: Date;
  /** The authority's own first. */
  certificates: X509Certificate[];
}

function isDigestOf(data: Uint8Array, algorithmId: string, digest: unknown): boolean {
  const hash = HASHES[algorithmId];
  return (
    hash !== undefined &&
    digest instanceof OctetString &&
    createHash(hash).update(data).digest().equals(digest.valueBlock.valueHexView)
  );
}

/** Undefined unless the token is for this signature, and signed by a certificate for time stamping that it carries. */
export function timeStampOver(signature: Uint8Array, token: pkijs.ContentInfo): TimeStamp | undefined {
  const signedData = new pkijs.SignedData({ schema: token.content });
  const content = new Uint8Array(signedData.encapContentInfo.eContent?.getValue() ?? new ArrayBuffer(0));
  const { messageImprint, genTime } = pkijs.TSTInfo.fromBER(content);
  const [signed] = signedData.signerInfos;
  if (
    !signed?.signedAttrs ||
    !isDigestOf(signature, messageImprint.hashAlgorithm.algorithmId, messageImprint.hashedMessage)
  )
    return undefined;

  const {
    signedAttrs,
    digestAlgorithm: { algorithmId },
  } = signed;
  if (
    !isDigestOf(content, algorithmId, signedAttrs.attributes.find(({ type }) => type === MESSAGE_DIGEST_OID)?.values[0])
  )
    return undefined;
  const certificates = (signedData.certificates ?? []).map(
    (each) => new X509Certificate(new Uint8Array(each.toSchema().toBER())),
  );
  const authority = certificates.find(
    ({ publicKey, keyUsage }) =>
      keyUsage?.includes(TIME_STAMPING_OID) &&
      verify(
        HASHES[algorithmId],
        new Uint8Array(signedAttrs.encodedValue),
        publicKey,
        signed.signature.valueBlock.valueHexView,
      ),
  );
  return (
    authority && { time: genTime, certificates: [authority, ...certificates.filter((each) => each !== authority)] }
  );
}
