import type { Attempt, Campaign, IssuedReport } from '../../core/campaign/campaign.ts';
import { resultsOf, worstStepsOf } from '../../core/campaign/results.ts';
import { isActive } from '../../core/campaign/run-state.ts';
import { withoutSecrets } from '../../core/campaign/withhold.ts';
import { InputError } from '../../core/errors.ts';
import type { Figure } from '../../core/figure.ts';
import { labSchema, type ReportDetails } from '../../core/records/report-details.ts';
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
  const figures: Record<string, Figure[]> = {};
  for (const { steps } of resultsOf(campaign, attempts).cases) {
    for (const { step } of worstStepsOf(steps).slice(0, MAX_PLOTTED_STEPS)) {
      if (step.standing) figures[step.id] = (await workbench.evaluateAgain(campaign, step.standing)).figures;
    }
  }
  return figures;
}

async function reportDataOf(workbench: Workbench, campaignId: string, details: ReportDetails): Promise<ReportData> {
  const { store } = workbench;
  const campaign = store.campaigns.get(campaignId);
  const attempts = store.attempts.of(campaignId);
  return {
    number: `${campaignId}-R${store.reports.of(campaignId).length + 1}`,
    issuedAt: new Date().toISOString(),
    software: `cardbench ${VERSION}`,
    lab: labSchema.safeParse(store.settings.get('lab')).data,
    details,
    ...(details.disclose ? { campaign, attempts } : withoutSecrets(campaign, attempts)),
    figures: await worstFigures(workbench, campaign, attempts),
  };
}

/** Marked as a draft on every page, and not recorded. */
export async function draftReport(
  workbench: Workbench,
  campaignId: string,
  details: ReportDetails,
): Promise<Uint8Array> {
  return workbench.worker.run('reports', 'renderReport', await reportDataOf(workbench, campaignId, details));
}

/** Signs a report, and keeps it in the store before anyone gets it. */
export async function issueReport(
  workbench: Workbench,
  campaignId: string,
  details: ReportDetails,
  key: SigningKey,
): Promise<{ report: IssuedReport; pdf: Uint8Array }> {
  const { store, runner, worker } = workbench;
  if (isActive(runner?.state) && runner?.state.campaignId === campaignId) {
    throw new InputError('The campaign is still running. Finish or abort it before signing.');
  }
  const data = await reportDataOf(workbench, campaignId, details);
  const { number, issuedAt, campaign, attempts } = data;
  const pdf = await key.sign(
    await worker.run('reports', 'renderReport', { ...data, signer: key.statement }),
    new Date(issuedAt),
  );
  const { verdict } = resultsOf(campaign, attempts);
  const report = {
    number,
    campaignId,
    issuedAt,
    verdict,
    signer: key.statement.name,
    sha256: await store.files.put(pdf),
  };
  store.reports.add(report);
  return { report, pdf };
}
