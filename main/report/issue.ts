import type { IssuedReport } from '../../core/campaign/campaign.ts';
import { InputError } from '../../core/errors.ts';
import { type Dossier, obstaclesOf } from '../../core/records/obstacles.ts';
import type { ReportDetails } from '../../core/records/report-details.ts';
import { alteredRowsOf, campaignRecordOf } from '../records/campaign-record.ts';
import { dossierOf } from '../records/dossier.ts';
import { rejudge } from '../records/rejudge.ts';
import type { SigningKey } from '../signing/signing-key.ts';
import type { Workbench } from '../workbench.ts';
import { layOut } from './lay-out.ts';
import type { ReportData } from './report-data.ts';

/** Marked as a draft on every page, and not recorded. */
export async function draftReport(
  workbench: Workbench,
  campaignId: string,
  details: ReportDetails,
): Promise<Uint8Array> {
  return (await layOut(workbench, dossierOf(workbench.store, campaignId), details)).pdf;
}

/** No report is signed over altered rows. An accredited one also needs a clear way, and has to survive being judged again. */
async function checkIssuable(workbench: Workbench, dossier: Dossier, details: ReportDetails): Promise<void> {
  const { store, access } = workbench;
  const { campaign, attempts } = dossier;
  const refuse = ([first, ...more]: readonly string[]): void => {
    if (first)
      throw new InputError(
        `The report cannot be issued. ${first}${more.length > 0 ? ` (And ${more.length} more.)` : ''}`,
      );
  };
  store.campaigns.requireIdle(campaign.id);
  refuse(alteredRowsOf(store, campaignRecordOf(store, campaign.id)));
  if (campaign.terms.purpose !== 'accredited') return;
  access.require(['reviewer']);
  refuse(obstaclesOf(dossier).map(({ text }) => text));
  if (store.reports.of(campaign.id).length > 0 && !details.amendmentReason)
    refuse(['An amendment has to give its reason.']);
  refuse(store.trail.breaks());
  refuse((await rejudge(campaign, attempts, (attempt) => workbench.evaluateAgain(campaign, attempt))).differences);
}

/** A PKCS#12 file, or a certificate on a token, whose passphrase is its PIN. */
export type KeySource = ({ path: string } | { token: string }) & { passphrase: string };

/** Signs a report, and keeps it in the store before anyone gets it. */
export async function issueReport(
  workbench: Workbench,
  campaignId: string,
  details: ReportDetails,
  source: KeySource,
): Promise<{ report: IssuedReport; pdf: Uint8Array }> {
  const { store } = workbench;
  const { tokenModule, timeStampUrl } = store.trail.current('signing') ?? {};
  const dossier = dossierOf(store, campaignId);
  await checkIssuable(workbench, dossier, details);

  async function signWith(key: SigningKey): Promise<{ data: ReportData; pdf: Uint8Array }> {
    const signer = { ...key.statement, level: timeStampUrl ? 'B-T' : 'B-B' } as const;
    const { report, pdf } = await layOut(workbench, dossier, details, signer);
    return { data: report, pdf: await key.sign(pdf, new Date(report.issuedAt), timeStampUrl) };
  }
  const { data, pdf } =
    'token' in source
      ? await (await import('../signing/token.ts')).withTokenKey(tokenModule, source.token, source.passphrase, signWith)
      : await signWith(await (await import('../signing/signing-key.ts')).readPkcs12(source.path, source.passphrase));
  const { problem, signer, verdict } = await (await import('../signing/verify.ts')).verifyReport(pdf);
  if (!signer || !verdict) throw new InputError(`The signed report does not verify, so it was not issued. ${problem}`);

  const { number, issuedAt, amends } = data;
  const report = {
    number,
    campaignId,
    issuedAt,
    verdict,
    signer,
    sha256: await store.files.put(pdf),
    amends: amends?.number,
  };
  store.atomically(() => {
    const isAsSigned =
      store.attempts.count(campaignId) === dossier.attempts.length &&
      store.trail.paperworkOf(campaignId).length === dossier.entries.length;
    if (!isAsSigned || store.reports.isTaken(number))
      throw new InputError('The records changed during signing, so nothing was issued. Sign again.');
    store.reports.add(report);
  });
  return { report, pdf };
}
