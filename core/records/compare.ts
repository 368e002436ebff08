import { type CampaignResults, type CaseResult, type WorstCase, worstCasesOf } from '../campaign/results.ts';
import type { Verdict } from '../judging/verdict.ts';
import { displayScale, formatValue, type Unit } from '../units.ts';

/** The least margin of one quantity in each campaign. A positive change is more room. */
export interface MarginChange {
  test: string;
  name: string;
  label: string;
  unit: Unit;
  before?: number;
  after?: number;
  change?: number;
}

export interface CaseComparison {
  id: string;
  title: string;
  /** Absent where the campaign does not have the case. */
  before?: Verdict;
  after?: Verdict;
  margins: MarginChange[];
}

/** The items of both lists, matched by key, in the order of `after` and then of `before`. */
function paired<Item>(
  before: readonly Item[],
  after: readonly Item[],
  keyOf: (item: Item) => string,
): { either: Item; before?: Item; after?: Item }[] {
  const [was, is] = [before, after].map((items) => new Map(items.map((item) => [keyOf(item), item])));
  const all = new Map([...after, ...before].map((item) => [keyOf(item), item]));
  return [...all].map(([key, either]) => ({ either, before: was?.get(key), after: is?.get(key) }));
}

function marginsOf(first: CaseResult | undefined, second: CaseResult | undefined): MarginChange[] {
  const worst = (testCase: CaseResult | undefined): WorstCase[] =>
    worstCasesOf(testCase?.steps ?? []).filter(({ measurement }) => measurement.use === 'result');
  return paired(worst(first), worst(second), ({ step, measurement }) => `${step.label}|${measurement.name}`).map(
    (pair) => {
      const { name, label, unit } = pair.either.measurement;
      const [before, after] = [pair.before, pair.after].map((each) => each?.measurement.worst?.margin);
      const change = before === undefined || after === undefined ? undefined : after - before;
      return { test: pair.either.step.label, name, label, unit, before, after, change };
    },
  );
}

export function compareResults(first: CampaignResults, second: CampaignResults): CaseComparison[] {
  return paired(first.cases, second.cases, ({ id }) => id).map(({ either: { id, title }, before, after }) => ({
    id,
    title,
    before: before?.verdict,
    after: after?.verdict,
    margins: marginsOf(before, after),
  }));
}

/** Before, after and change, signed and in one prefix. */
export function marginTexts({ unit, before, after, change }: MarginChange): string[] {
  const scale = displayScale(unit, Math.max(Math.abs(before ?? 0), Math.abs(after ?? 0)));
  return [before, after, change].map((value) =>
    value === undefined ? '–' : `${value > 0 ? '+' : ''}${formatValue(value, unit, scale)}`,
  );
}
