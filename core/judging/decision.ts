// Measurement uncertainty, and the decision rules of ILAC-G8:09/2019 that take it into account.
import type { Unit } from '../units.ts';

export const DECISION_RULES = ['simple', 'guarded', 'four-way'] as const;
export type DecisionRule = (typeof DECISION_RULES)[number];

export const DECISION_RULE_WORDS: Record<DecisionRule, { title: string; statement: string }> = {
  simple: {
    title: 'Simple acceptance',
    statement:
      'A value on or inside its limit passes. There is no guard band, so at the limit the risk of a false pass is up to 50 %.',
  },
  guarded: {
    title: 'Guarded acceptance',
    statement:
      'A value passes if it is inside its limit by at least its expanded uncertainty U. Any other value fails.',
  },
  'four-way': {
    title: 'Four-way statement',
    statement:
      'A value passes if it is inside its limit by at least its expanded uncertainty U, and fails if it is outside by more than U. ' +
      'In between it is a conditional pass (on or inside the limit) or a conditional fail, and its step is inconclusive.',
  },
};

/** What turns a stated bound into a standard uncertainty (GUM, 4.3). */
export const DIVISORS = {
  standard: 1,
  expanded: 2,
  rectangular: Math.sqrt(3),
  triangular: Math.sqrt(6),
  'u-shaped': Math.SQRT2,
};
export type Distribution = keyof typeof DIVISORS;

const COVERAGE_FACTOR = 2;

/** One source of uncertainty on a bench. */
export interface Contribution {
  /** The name of the measurement. If left out, every measurement in this unit. */
  quantity?: string;
  unit: Unit;
  source: string;
  /** In `unit`; or, if `relative`, a fraction of the value. */
  value: number;
  relative: boolean;
  distribution: Distribution;
}

/** How a campaign decides. It is frozen with the campaign. */
export interface DecisionPolicy {
  decisionRule: DecisionRule;
  budget: readonly Contribution[];
}

export const SIMPLE_ACCEPTANCE: DecisionPolicy = { decisionRule: 'simple', budget: [] };

export function contributionsTo(budget: readonly Contribution[], name: string, unit: Unit): Contribution[] {
  return budget.filter((each) => each.unit === unit && (each.quantity ?? name) === name);
}

/** U for k = 2, with the contributions taken as uncorrelated. Undefined if there are none. */
export function expandedUncertainty(contributions: readonly Contribution[], value: number): number | undefined {
  if (contributions.length === 0) return undefined;
  const standard = contributions.map(
    (each) => (each.value * (each.relative ? value : 1)) / DIVISORS[each.distribution],
  );
  return COVERAGE_FACTOR * Math.hypot(...standard);
}
