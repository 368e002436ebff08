// Gathers what a report shows, and has the worker thread make the PDF.
import type { Attempt, Campaign } from '../../core/campaign/campaign.ts';
import { type CaseResult, resultsOf, worstStepsOf } from '../../core/campaign/results.ts';
import { withoutSecrets } from '../../core/campaign/withhold.ts';
import type { Figure } from '../../core/figure.ts';
import { newestOf } from '../../core/records/entry.ts';
import { nextReportNumber } from '../../core/records/lab.ts';
import type { Dossier } from '../../core/records/obstacles.ts';
import type { ReportDetails } from '../../core/records/report-details.ts';
import { readImage } from '../records/images.ts';
import { VERSION } from '../version.ts';
import type { Workbench } from '../workbench.ts';
import type { ReportData } from './report-data.ts';
import { attachmentOf } from './results-attachment.ts';

const MAX_PLOTTED_STEPS = 4;
/** Files are read and unpacked while the worker measures, and long captures do not pile up. */
const CASES_AT_ONCE = 3;

/** The plots of a case's worst steps. Measuring again is the cost, so steps like one that had no plot are passed over. */
async function plotsOf(workbench: Workbench, campaign: Campaign, { steps }: CaseResult): Promise<[string, Figure[]][]> {
  const plots: [string, Figure[]][] = [];
  const withoutPlot = new Set<string>();
  for (const attempt of worstStepsOf(steps)
    .slice(0, MAX_PLOTTED_STEPS)
    .flatMap(({ step }) => step.standing ?? [])) {
    const kinds = [...new Set(Object.values(attempt.evidence).map(({ kind }) => kind))].sort().join();
    if (withoutPlot.has(kinds)) continue;
    const { figures } = await workbench.evaluateAgain(campaign, attempt);
    if (figures.length > 0) plots.push([attempt.stepId, figures]);
    else if (attempt.verdict === 'pass') withoutPlot.add(kinds);
  }
  return plots;
}

async function worstFigures(workbench: Workbench, { campaign, attempts }: Dossier): Promise<Record<string, Figure[]>> {
  const waiting = resultsOf(campaign, attempts).cases.values();
  const plots: [string, Figure[]][] = [];
  async function work(): Promise<void> {
    for (const testCase of waiting) plots.push(...(await plotsOf(workbench, campaign, testCase)));
  }
  await Promise.all(Array.from({ length: CASES_AT_ONCE }, work));
  return Object.fromEntries(plots);
}

/** Frames are not printed, and copying them to the thread would take longer than the rest. */
function asPrinted(attempt: Attempt): Attempt {
  const evidence = Object.entries(attempt.evidence).map(([name, item]) => [
    name,
    'frames' in item ? { ...item, frames: [] } : item,
  ]);
  return { ...attempt, evidence: Object.fromEntries(evidence) };
}

/** The PDF with its results attached, not yet signed. */
export async function layOut(
  workbench: Workbench,
  dossier: Dossier,
  details: ReportDetails,
  signer?: ReportData['signer'],
): Promise<{ report: ReportData; pdf: Uint8Array }> {
  const { store, reportWorker } = workbench;
  // The thread loads its libraries while the plots are gathered.
  reportWorker.run('reports', 'ready', undefined).catch(() => undefined);
  const { campaign, attempts, entries, lab } = dossier;
  const issuedAt = new Date().toISOString();
  const amends = store.reports.of(campaign.id).at(-1);
  const hashes = [lab?.logo ?? [], ...newestOf(entries, 'sample').map(({ value }) => value.photos)].flat();
  const report: ReportData = {
    ...dossier,
    ...(!details.disclose && withoutSecrets(campaign, attempts)),
    number: nextReportNumber(lab, campaign.id, issuedAt, (number) => store.reports.isTaken(number)),
    issuedAt,
    software: `cardbench ${VERSION}`,
    details: { ...details, amendmentReason: amends && details.amendmentReason },
    signer,
    amends,
    audit: store.trail.head(),
    figures: await worstFigures(workbench, dossier),
    images: Object.fromEntries(await Promise.all(hashes.map(async (hash) => [hash, await readImage(store, hash)]))),
  };
  const attachment = Buffer.from(
    JSON.stringify(attachmentOf({ ...report, results: resultsOf(report.campaign, report.attempts) })),
  );
  const data = { ...report, attempts: report.attempts.map(asPrinted) };
  return { report, pdf: await reportWorker.run('reports', 'renderReport', { data, attachment }) };
}
