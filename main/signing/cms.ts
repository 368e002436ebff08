// Checks the CMS signature of a PAdES document (RFC 5652, ETSI EN 319 142-1).
import { createHash, verify, X509Certificate } from 'node:crypto';
import { OctetString } from 'asn1js';
import * as pkijs from 'pkijs';
import { TIME_STAMP_OID, type TimeStamp, timeStampOver } from './time-stamp.ts';

const OID = {
  data: '1.2.840.113549.1.7.1',
  signedData: '1.2.840.113549.1.7.2',
  messageDigest: '1.2.840.113549.1.9.4',
  sha256: '2.16.840.1.101.3.4.2.1',
};

const SIGNATURE_OIDS: Record<string, string> = { rsa: '1.2.840.113549.1.1.11', ec: '1.2.840.10045.4.3.2' };

/** The document is not as it was signed. */
export class Tampered extends Error {}

function timeStampAlone({ attributes }: pkijs.SignedAndUnsignedAttributes): pkijs.SignedAndUnsignedAttributes {
  const values = attributes[0]?.values.slice(0, 1);
  return new pkijs.SignedAndUnsignedAttributes({
    type: 1,
    attributes: [new pkijs.Attribute({ type: TIME_STAMP_OID, values })],
  });
}

/**
 * A signature does not cover its own wrapping: versions, algorithm names, the signer's identifier. So the wrapping is
 * built again from the parts that are covered, and has to come out the same, byte for byte.
 */
function wrappingFor(certificates: pkijs.Certificate[], signed: pkijs.SignerInfo, algorithmId: string): Buffer {
  const sha256 = new pkijs.AlgorithmIdentifier({ algorithmId: OID.sha256 });
  const signerInfo = new pkijs.SignerInfo({
    version: 1,
    sid: new pkijs.IssuerAndSerialNumber({
      issuer: certificates[0]?.issuer,
      serialNumber: certificates[0]?.serialNumber,
    }),
    digestAlgorithm: sha256,
    signedAttrs: signed.signedAttrs,
    ...(signed.unsignedAttrs && { unsignedAttrs: timeStampAlone(signed.unsignedAttrs) }),
    signatureAlgorithm: new pkijs.AlgorithmIdentifier({ algorithmId }),
    signature: new OctetString({ valueHex: signed.signature.valueBlock.valueHexView }),
  });
  const encapContentInfo = new pkijs.EncapsulatedContentInfo({ eContentType: OID.data });
  const signedData = new pkijs.SignedData({
    version: 1,
    encapContentInfo,
    digestAlgorithms: [sha256],
    certificates,
    signerInfos: [signerInfo],
  });
  return Buffer.from(
    new pkijs.ContentInfo({ contentType: OID.signedData, content: signedData.toSchema() }).toSchema().toBER(),
  );
}

/** `padded` is the signature with the zeros that fill its place. Returns its certificates, the signer's first. */
export function checkCms(
  padded: Buffer,
  content: readonly Uint8Array[],
): { certificates: X509Certificate[]; timeStamp?: TimeStamp } {
  const signedData = new pkijs.SignedData({ schema: pkijs.ContentInfo.fromBER(new Uint8Array(padded)).content });
  const embedded = (signedData.certificates ?? []).filter((each) => each instanceof pkijs.Certificate);
  const certificates = embedded.map((each) => new X509Certificate(new Uint8Array(each.toSchema().toBER())));
  const [signer] = certificates;
  const [signed] = signedData.signerInfos;
  if (!signer || !signed?.signedAttrs) throw new Tampered('The signature has no signer.');

  const wrapping = wrappingFor(embedded, signed, SIGNATURE_OIDS[signer.publicKey.asymmetricKeyType ?? ''] ?? OID.data);
  if (!Buffer.concat([wrapping], padded.length).equals(padded))
    throw new Tampered('The signature itself has been altered.');

  const digest = content.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
  const claimed = signed.signedAttrs.attributes.find(({ type }) => type === OID.messageDigest)?.values[0];
  if (!(claimed instanceof OctetString) || !digest.equals(claimed.valueBlock.valueHexView)) {
    throw new Tampered('The document has been changed since it was signed.');
  }
  if (
    !verify(
      'sha256',
      new Uint8Array(signed.signedAttrs.encodedValue),
      signer.publicKey,
      signed.signature.valueBlock.valueHexView,
    )
  ) {
    throw new Tampered('The signature was not made with the key of its certificate.');
  }
  const token = signed.unsignedAttrs?.attributes[0]?.values[0];
  const timeStamp =
    token && timeStampOver(signed.signature.valueBlock.valueHexView, new pkijs.ContentInfo({ schema: token }));
  if (token && !timeStamp) throw new Tampered('The time stamp is not valid for this signature.');
  return { certificates, timeStamp };
}
