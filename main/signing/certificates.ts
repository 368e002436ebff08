import { X509Certificate } from 'node:crypto';
import { basename } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { readSmallFile } from '../../drivers/files/small-file.ts';
import { decodeText } from '../../drivers/files/text.ts';

export const MAX_KEY_FILE_BYTES = 2 ** 20;

/** The common name, or else the whole subject. */
export function holderOf(certificate: X509Certificate): string {
  const name = certificate.toLegacyObject().subject?.CN;
  return (Array.isArray(name) ? name.at(-1) : name) ?? certificate.subject.replaceAll('\n', ', ');
}

export function isValidAt(certificate: X509Certificate, time: Date): boolean {
  return certificate.validFromDate <= time && time <= certificate.validToDate;
}

export function isIssuedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
  return certificate.issuer === issuer.subject && certificate.verify(issuer.publicKey);
}

/** Whether `certificate` is an anchor, or leads to one through authorities, with all of them valid at `time`. */
export function chainsTo(
  certificate: X509Certificate,
  intermediates: readonly X509Certificate[],
  anchors: readonly X509Certificate[],
  time: Date,
): boolean {
  if (!isValidAt(certificate, time)) return false;
  if (anchors.some(({ raw }) => raw.equals(certificate.raw))) return true;
  const issuer = [...anchors, ...intermediates].find(
    (each) => each.ca && isValidAt(each, time) && isIssuedBy(certificate, each),
  );
  return (
    issuer !== undefined &&
    chainsTo(
      issuer,
      intermediates.filter((each) => each !== issuer),
      anchors,
      time,
    )
  );
}

/** One certificate in DER, or any number in PEM. */
export async function readCertificates(path: string): Promise<X509Certificate[]> {
  const bytes = await readSmallFile(path, MAX_KEY_FILE_BYTES);
  const blocks = decodeText(bytes).match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  try {
    return (blocks ?? [bytes]).map((block) => new X509Certificate(block));
  } catch {
    throw new InputError(`${basename(path)} is not an X.509 certificate in PEM or DER.`);
  }
}
