import type { Campaign } from '../campaign/campaign.ts';
import type { CampaignResults } from '../campaign/results.ts';
import { type CsvCell, csvOf } from '../csv.ts';

const STEP_COLUMNS = [
  'campaign',
  'simulated',
  'applicant',
  'product',
  'case',
  'test',
  'sample',
  'temperature_c',
  'position',
  'attempt',
  'time',
  'operator',
  'step_verdict',
  'reason',
];
const MEASUREMENT_COLUMNS = [
  'quantity',
  'label',
  'use',
  'unit',
  'value',
  'min',
  'max',
  'margin',
  'uncertainty',
  'limit_source',
  'limit_status',
  'verdict',
];

/** One row for each measurement of each attempt that counts, in SI units. A step or case without any still has its row. */
export function resultsCsv({ id, ics }: Campaign, { cases, simulated }: CampaignResults): string {
  const rows = cases.flatMap((testCase): CsvCell[][] => {
    const start = [id, simulated, ics.applicant.name, ics.product.name, testCase.id];
    if (testCase.steps.length === 0)
      return [[...start, testCase.title, ...Array(6), testCase.verdict, testCase.notApplicable]];
    return testCase.steps.flatMap(({ label, sample, temperatureC, positionId, verdict, standing }) => {
      const step = [
        ...start,
        label,
        sample,
        temperatureC,
        positionId,
        standing?.number,
        standing?.endedAt,
        standing?.by,
        verdict,
        standing?.reason,
      ];
      const measured = (standing?.measurements ?? []).map(({ worst, limit, ...each }) => [
        ...step,
        each.name,
        each.label,
        each.use,
        each.unit,
        worst?.value,
        limit?.min,
        limit?.max,
        worst?.margin,
        worst?.uncertainty,
        limit?.source,
        limit?.status,
        each.verdict,
      ]);
      return measured.length > 0 ? measured : [step];
    });
  });
  const header = [...STEP_COLUMNS, ...MEASUREMENT_COLUMNS];
  return csvOf([header, ...rows.map((row) => header.map((_, column) => row[column]))]);
}
