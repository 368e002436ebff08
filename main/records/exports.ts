import { writeFile } from 'node:fs/promises';
import type { Campaign } from '../../core/campaign/campaign.ts';
import { type CampaignResults, resultsOf } from '../../core/campaign/results.ts';
import { withoutSecrets } from '../../core/campaign/withhold.ts';
import { InputError } from '../../core/errors.ts';
import { type CaseComparison, compareResults } from '../../core/records/compare.ts';
import { junitOf } from '../../core/records/junit.ts';
import { resultsCsv } from '../../core/records/results-csv.ts';
import type { Store } from '../../db/store.ts';
import { fileError } from '../../drivers/files/small-file.ts';
import { resultsJson } from '../report/results-attachment.ts';

export const EXPORT_FORMATS = ['bundle', 'csv', 'json', 'junit'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export const EXTENSIONS: Record<ExportFormat, string> = {
  bundle: '.cardbench',
  csv: '.csv',
  json: '.json',
  junit: '.xml',
};

function textOf(store: Store, campaignId: string, format: Exclude<ExportFormat, 'bundle'>): string {
  const { campaign, attempts } = withoutSecrets(store.campaigns.get(campaignId), store.attempts.of(campaignId));
  const results = resultsOf(campaign, attempts);
  if (format === 'json') return `${JSON.stringify(resultsJson(campaign, attempts, results))}\n`;
  return (format === 'csv' ? resultsCsv : junitOf)(campaign, results);
}

export async function exportCampaign(
  store: Store,
  campaignId: string,
  format: ExportFormat,
  path: string,
): Promise<void> {
  if (format === 'bundle') return (await import('./bundle.ts')).writeBundle(store, campaignId, path);
  await writeFile(path, textOf(store, campaignId, format)).catch((error: unknown) => {
    throw fileError('write', path, error);
  });
}

export interface Comparison {
  simulated: boolean;
  cases: CaseComparison[];
}

export function compareCampaigns(store: Store, beforeId: string, afterId: string): Comparison {
  const [before, after] = [beforeId, afterId].map((id) => store.campaigns.get(id)) as [Campaign, Campaign];
  if (before.ics.plan !== after.ics.plan) throw new InputError('The two campaigns follow different plans.');
  const results = (campaign: Campaign): CampaignResults => resultsOf(campaign, store.attempts.of(campaign.id));
  const [first, second] = [results(before), results(after)];
  return { simulated: first.simulated || second.simulated, cases: compareResults(first, second) };
}
