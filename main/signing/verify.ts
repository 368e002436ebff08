import type { X509Certificate } from 'node:crypto';
import { basename } from 'node:path';
import { PDF } from '@libpdf/core';
import type { Purpose } from '../../core/campaign/campaign.ts';
import { InputError } from '../../core/errors.ts';
import type { Verdict } from '../../core/judging/verdict.ts';
import { sha256Of } from '../../db/evidence-store.ts';
import { readSmallFile } from '../../drivers/files/small-file.ts';
import type { BundleCheck } from '../records/verify-bundle.ts';
import type { PadesLevel } from '../report/report-data.ts';
import { ATTACHMENT_NAME, type Attachment, attachmentSchema } from '../report/results-attachment.ts';
import { chainsTo, holderOf, readCertificates } from './certificates.ts';
import { checkCms, Tampered } from './cms.ts';
import type { TimeStamp } from './time-stamp.ts';

export const MAX_REPORT_BYTES = 256 * 2 ** 20;

/** Nothing is read from a report that is not intact, so its other fields are null. */
export interface Verification {
  intact: boolean;
  problem?: string;
  signer: string | null;
  /** SHA-256 of the signer's certificate. */
  fingerprint?: string;
  /** The signer leads to a certificate that the caller trusts. Revocation is not checked. */
  trusted: boolean;
  verdict: Verdict | null;
  /** The plan's cases that the verdict does not cover. */
  leftOut?: string[];
  simulated?: boolean;
  number?: string;
  campaign?: string;
  issuedAt?: string;
  purpose?: Purpose;
  amends?: string;
  level?: PadesLevel;
  timeStamp?: { time: string; authority: string; trusted: boolean };
  /** Of the whole file. */
  sha256?: string;
  bundle?: BundleCheck;
}

/** The one signature, and all the bytes around it. */
function splitAtSignature(pdf: Buffer): { signature: Buffer; content: Buffer[] } {
  const ranges = [...pdf.toString('latin1').matchAll(/\/ByteRange\s*\[\s*0\s+(\d+)\s+(\d+)\s+(\d+)\s*\]/g)]
    .map((match) => match.slice(1).map(Number) as [gapStart: number, gapEnd: number, rest: number])
    .map(([gapStart, gapEnd, rest]) => ({
      gapStart,
      gapEnd,
      end: gapEnd + rest,
      gap: pdf.toString('latin1', gapStart, gapEnd),
    }))
    .filter(({ gap }) => gap.startsWith('<') && gap.endsWith('>'));
  const [range] = ranges;
  if (!range) throw new Tampered('The document has no signature, or it has been damaged.');
  if (ranges.length > 1 || range.end < pdf.length)
    throw new Tampered('Something has been appended since the document was signed.');
  if (range.end > pdf.length) throw new Tampered('The end of the document is missing.');
  if (!/^<[0-9A-F]+>$/.test(range.gap) || range.gap.length % 2 === 1)
    throw new Tampered('The signature itself has been altered.');
  return {
    signature: Buffer.from(range.gap.slice(1, -1), 'hex'),
    content: [pdf.subarray(0, range.gapStart), pdf.subarray(range.gapEnd)],
  };
}

async function attachmentIn(pdf: Uint8Array): Promise<Attachment> {
  const json = (await PDF.load(pdf)).getAttachment(ATTACHMENT_NAME);
  const parsed = attachmentSchema.safeParse(json && JSON.parse(new TextDecoder().decode(json)));
  if (!parsed.success) throw new Tampered('The document is signed, but it is not a cardbench report.');
  return parsed.data;
}

interface SignedReport {
  attachment: Attachment;
  certificates: X509Certificate[];
  timeStamp?: TimeStamp;
}

/** Throws unless the report is intact. */
export async function openSignedReport(bytes: Uint8Array): Promise<SignedReport> {
  const { signature, content } = splitAtSignature(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const { certificates, timeStamp } = checkCms(signature, content);
  const attachment = await attachmentIn(bytes);
  // The certificates travel outside the signed bytes, so the report lists their hashes.
  if (certificates.map(({ raw }) => sha256Of(raw)).join() !== attachment.report.certificates.join()) {
    throw new Tampered('The signature’s certificates are not the ones that the report names.');
  }
  if ((attachment.report.level === 'B-T') !== (timeStamp !== undefined))
    throw new Tampered('A time stamp has been added or removed.');
  return { attachment, certificates, timeStamp };
}

function verificationOf(
  { attachment, certificates, timeStamp }: SignedReport,
  anchors: readonly X509Certificate[],
): Verification {
  const { verdict, leftOut, simulated, campaign, report, terms } = attachment;
  const { number, issuedAt, amends, level } = report;
  const standingOf = (chain: X509Certificate[], time: Date): { own: X509Certificate; trusted: boolean } => {
    const [own, ...intermediates] = chain as [X509Certificate, ...X509Certificate[]];
    return { own, trusted: chainsTo(own, intermediates, anchors, time) };
  };
  const { own, trusted } = standingOf(certificates, timeStamp?.time ?? new Date(issuedAt));
  const stamper = timeStamp && standingOf(timeStamp.certificates, timeStamp.time);
  return {
    intact: true,
    signer: holderOf(own),
    fingerprint: sha256Of(own.raw),
    trusted,
    ...{ verdict, leftOut, simulated, number, campaign, issuedAt, amends, level, purpose: terms.purpose },
    timeStamp: stamper && {
      time: timeStamp.time.toISOString(),
      authority: holderOf(stamper.own),
      trusted: stamper.trusted,
    },
  };
}

export async function verifyReport(
  bytes: Uint8Array,
  anchors: readonly X509Certificate[] = [],
  bundlePath?: string,
): Promise<Verification> {
  const signed = await openSignedReport(bytes).catch((error: unknown) =>
    error instanceof Tampered ? error.message : 'The signature is damaged and cannot be read.',
  );
  if (typeof signed === 'string')
    return { intact: false, problem: signed, signer: null, trusted: false, verdict: null };
  const bundle = bundlePath
    ? await (await import('../records/verify-bundle.ts')).checkBundle(signed.attachment, bundlePath)
    : undefined;
  return { ...verificationOf(signed, anchors), sha256: sha256Of(bytes), bundle };
}

export async function verifyReportFile({
  path,
  trustPaths = [],
  bundlePath,
}: {
  path: string;
  trustPaths?: string[];
  bundlePath?: string;
}): Promise<Verification> {
  const bytes = await readSmallFile(path, MAX_REPORT_BYTES);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!text.subarray(0, 1024).includes('%PDF-') && !text.subarray(-1024).includes('%%EOF')) {
    throw new InputError(`${basename(path)} is not a PDF.`);
  }
  return verifyReport(bytes, (await Promise.all(trustPaths.map(readCertificates))).flat(), bundlePath);
}
