import { verify, X509Certificate } from 'node:crypto';
import { basename } from 'node:path';
import { HttpTimestampAuthority, P12Signer, PDF, type Signer, type TimestampAuthority } from '@libpdf/core';
import { InputError, messageOf } from '../../core/errors.ts';
import { sha256Of } from '../../db/evidence-store.ts';
import { readSmallFile } from '../../drivers/files/small-file.ts';
import type { SignerStatement } from '../report/report-data.ts';
import { holderOf, isIssuedBy, isValidAt, MAX_KEY_FILE_BYTES } from './certificates.ts';

export interface SigningKey {
  statement: SignerStatement;
  /** Adds a PAdES signature over the whole document. */
  sign(pdf: Uint8Array, time: Date, timeStampUrl?: string): Promise<Uint8Array>;
}

const TIME_STAMP_TIMEOUT_MS = 15_000;

function timeStampAuthority(url: string): TimestampAuthority {
  // libpdf's own time-out ends with the headers. This one covers the body too.
  const server = new HttpTimestampAuthority(url, {
    fetch: (input, init) => fetch(input, { ...init, signal: AbortSignal.timeout(TIME_STAMP_TIMEOUT_MS) }),
  });
  return {
    timestamp: (digest, algorithm) =>
      server.timestamp(digest, algorithm).catch((error: unknown) => {
        throw new InputError(
          `The server ${new URL(url).host} gave no time stamp, so nothing was issued (${messageOf(error)}).`,
        );
      }),
  };
}

/** A key file may list its certificates in any order, so the signer's is found by trying the key. */
export async function signingKeyOf(source: Signer): Promise<SigningKey> {
  const all = [source.certificate, ...(source.certificateChain ?? [])].map((der) => new X509Certificate(der));
  const probe = new TextEncoder().encode('cardbench key check');
  const proof = await source.sign(probe, 'SHA-256');
  const own = all.find(
    ({ publicKey }) =>
      publicKey.asymmetricKeyType === source.keyType.toLowerCase() && verify('sha256', probe, publicKey, proof),
  );
  if (!own) throw new InputError('No certificate belongs to this private key.');
  if (!isValidAt(own, new Date())) {
    const [from, to] = [own.validFromDate, own.validToDate].map((date) => date.toISOString().slice(0, 10));
    throw new InputError(`The certificate of ${holderOf(own)} is valid only from ${from} to ${to}.`);
  }
  const chain = all.filter((each) => each !== own).map(({ raw }) => new Uint8Array(raw));
  const signer: Signer = {
    certificate: new Uint8Array(own.raw),
    certificateChain: chain,
    keyType: source.keyType,
    signatureAlgorithm: source.signatureAlgorithm,
    sign: (data, algorithm) => source.sign(data, algorithm),
  };
  return {
    statement: {
      name: holderOf(own),
      selfSigned: isIssuedBy(own, own),
      certificates: [signer.certificate, ...chain].map(sha256Of),
    },
    async sign(pdf, signingTime, timeStampUrl) {
      const options = {
        signer,
        signingTime,
        subFilter: 'ETSI.CAdES.detached',
        reason: 'Issue of the test report',
        ...(timeStampUrl && { timestampAuthority: timeStampAuthority(timeStampUrl), estimatedSize: 32_768 }),
      } as const;
      return (await (await PDF.load(pdf)).sign(options)).bytes;
    },
  };
}

export async function readPkcs12(path: string, passphrase: string): Promise<SigningKey> {
  const bytes = await readSmallFile(path, MAX_KEY_FILE_BYTES);
  const source = await P12Signer.create(bytes, passphrase).catch((error: unknown) => {
    const cause = messageOf(error);
    if (/invalid password|integrity/i.test(cause))
      throw new InputError(`The passphrase does not open ${basename(path)}.`);
    throw new InputError(
      `${basename(path)} is not a PKCS#12 file with an RSA or EC key and its certificate (${cause}).`,
    );
  });
  return signingKeyOf(source);
}
