import type { Content } from 'pdfmake/interfaces.js';
import { type CaseResult, type WorstCase, worstCasesOf } from '../../../core/campaign/results.ts';
import type { JudgedMeasurement } from '../../../core/judging/measurement.ts';
import { measurementText } from '../../../core/judging/wording.ts';
import { describeConditions } from '../../../core/plan/outline.ts';
import { counted } from '../../../core/units.ts';
import { banded, type Cell, note, table, verdictText } from '../parts.ts';
import type { Report } from '../report-data.ts';

const COLUMNS = { Quantity: 24, Value: 10.5, Limit: 18, Margin: 10.5, 'Sample and conditions': 23.5, Verdict: 13.5 };
/** A band has one line. */
const MAX_BAND_CHARACTERS = 115;

function outcomeOf({ use, verdict, conditional }: JudgedMeasurement): Cell {
  if (use !== 'result' || !verdict) return verdict ? `Informative (${verdict})` : 'Informative';
  return { ...verdictText(verdict), ...(conditional && { text: `CONDITIONAL ${conditional.toUpperCase()}` }) };
}

function isNone({ measurement: { unit, max, verdict } }: WorstCase): boolean {
  return unit === 'count' && max === 0 && verdict === 'pass';
}

function bandOf(worstCases: readonly WorstCase[]): string {
  const labels = [...new Set(worstCases.map(({ step }) => step.label))];
  const wordings = [labels.join(' · '), `${labels.length} tests, from “${labels[0]}” to “${labels.at(-1)}”`];
  return wordings.find((text) => text.length <= MAX_BAND_CHARACTERS) ?? counted(labels.length, 'test');
}

/** The worst value of each quantity in each test of a case. Faults that were counted and never found share their rows. */
export function worstValues({ campaign, limits }: Report, { steps }: CaseResult): Content[] {
  const worstCases = worstCasesOf(steps);
  if (worstCases.length === 0) return [];
  const confirmed = new Set(limits.filter(({ status }) => status === 'confirmed').map(({ id }) => id));
  const sources = new Set<string>();
  const rowOf = (
    { step, measurement }: WorstCase,
    where = describeConditions(campaign.outline, step).replace(/^sample /, ''),
  ): Cell[] => {
    const { value, uncertainty, limit, margin, ...text } = measurementText(measurement);
    const flag = confirmed.has(measurement.limit?.id ?? '') ? undefined : text.flag;
    if (measurement.limit) sources.add(`${measurement.limit.source}${flag ? ` (* ${flag})` : ''}`);
    return [
      measurement.label,
      uncertainty ? `${value}\n${uncertainty}` : value,
      flag ? `${limit}*` : limit,
      margin,
      where,
      outcomeOf(measurement),
    ];
  };

  const none = worstCases.filter(isNone);
  const noneRows = [...Map.groupBy(none, ({ measurement }) => measurement.name).values()].map((own) =>
    rowOf(own[0]!, `None in ${counted(own.length, 'test')}`),
  );
  const others = Map.groupBy(
    worstCases.filter((each) => !isNone(each)),
    ({ step }) => step.label,
  );
  const bands = new Map([...others].map(([label, own]) => [label, own.map((each) => rowOf(each))]));
  if (none.length > 0) bands.set(bandOf(none), [...(bands.get(bandOf(none)) ?? []), ...noneRows]);
  const rows = [...bands].flatMap(([band, [first = [], ...more]]) => [banded(band, first), ...more]);
  return [
    table(COLUMNS, rows, 'Worst value of each quantity'),
    ...(sources.size > 0 ? [note(`Limits: ${[...sources].join('; ')}.`)] : []),
  ];
}
