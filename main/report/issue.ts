import type { Attempt, Campaign, IssuedReport } from '../../core/campaign/campaign.ts';
import { resultsOf, worstStepsOf } from '../../core/campaign/results.ts';
import { withoutSecrets } from '../../core/campaign/withhold.ts';
import { InputError } from '../../core/errors.ts';
import type { Figure } from '../../core/figure.ts';
import { newestOf } from '../../core/records/entry.ts';
import { nextReportNumber } from '../../core/records/lab.ts';
import { type Dossier, obstaclesOf } from '../../core/records/obstacles.ts';
import type { ReportDetails } from '../../core/records/report-details.ts';
import { alteredRowsOf, campaignRecordOf } from '../records/campaign-record.ts';
import { dossierOf } from '../records/dossier.ts';
import { readImage } from '../records/images.ts';
import { rejudge } from '../records/rejudge.ts';
import type { SigningKey } from '../signing/signing-key.ts';
import { VERSION } from '../version.ts';
import type { Workbench } from '../workbench.ts';
import type { ReportData } from './report-data.ts';

const MAX_PLOTTED_STEPS = 4;

async function worstFigures(
  workbench: Workbench,
  campaign: Campaign,
  attempts: Attempt[],
): Promise<Record<string, Figure[]>> {
  const steps = resultsOf(campaign, attempts).cases.flatMap((testCase) =>
    worstStepsOf(testCase.steps).slice(0, MAX_PLOTTED_STEPS),
  );
  const standing = steps.flatMap(({ step }) => step.standing ?? []);
  const figures: Record<string, Figure[]> = {};
  // A few at a time: files are read and unpacked while the worker measures, and long captures do not pile up.
  for (let start = 0; start < standing.length; start += MAX_PLOTTED_STEPS) {
    const plot = async (attempt: Attempt): Promise<void> => {
      figures[attempt.stepId] = (await workbench.evaluateAgain(campaign, attempt)).figures;
    };
    await Promise.all(standing.slice(start, start + MAX_PLOTTED_STEPS).map(plot));
  }
  return figures;
}

async function reportDataOf(workbench: Workbench, dossier: Dossier, details: ReportDetails): Promise<ReportData> {
  const { store } = workbench;
  const { campaign, attempts, entries, lab } = dossier;
  const issuedAt = new Date().toISOString();
  const amends = store.reports.of(campaign.id).at(-1);
  const hashes = [lab?.logo ?? [], ...newestOf(entries, 'sample').map(({ value }) => value.photos)].flat();
  return {
    ...dossier,
    ...(!details.disclose && withoutSecrets(campaign, attempts)),
    number: nextReportNumber(lab, campaign.id, issuedAt, (number) => store.reports.isTaken(number)),
    issuedAt,
    software: `cardbench ${VERSION}`,
    details: { ...details, amendmentReason: amends && details.amendmentReason },
    amends,
    audit: store.trail.head(),
    figures: await worstFigures(workbench, campaign, attempts),
    images: Object.fromEntries(await Promise.all(hashes.map(async (hash) => [hash, await readImage(store, hash)]))),
  };
}

/** Marked as a draft on every page, and not recorded. */
export async function draftReport(
  workbench: Workbench,
  campaignId: string,
  details: ReportDetails,
): Promise<Uint8Array> {
  return workbench.worker.run(
    'reports',
    'renderReport',
    await reportDataOf(workbench, dossierOf(workbench.store, campaignId), details),
  );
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
  const { store, worker } = workbench;
  const { tokenModule, timeStampUrl } = store.trail.current('signing') ?? {};
  const dossier = dossierOf(store, campaignId);
  await checkIssuable(workbench, dossier, details);

  async function signWith(key: SigningKey): Promise<{ data: ReportData; pdf: Uint8Array }> {
    const signer = { ...key.statement, level: timeStampUrl ? 'B-T' : 'B-B' } as const;
    const data = { ...(await reportDataOf(workbench, dossier, details)), signer };
    return {
      data,
      pdf: await key.sign(await worker.run('reports', 'renderReport', data), new Date(data.issuedAt), timeStampUrl),
    };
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
