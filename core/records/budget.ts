import { z } from 'zod';
import { type Contribution, DIVISORS, type Distribution } from '../judging/decision.ts';
import { inWords } from '../naming.ts';
import { line } from '../schema.ts';
import { displayScale, formatValue, UNITS } from '../units.ts';

export const DISTRIBUTION_WORDS: Record<Distribution, string> = {
  expanded: 'Normal, k = 2',
  standard: 'Normal, k = 1',
  rectangular: 'Rectangular',
  triangular: 'Triangular',
  'u-shaped': 'U-shaped',
};

const contribution: z.ZodType<Contribution, Contribution> = z.strictObject({
  quantity: line().optional(),
  unit: z.enum(UNITS),
  source: line(),
  value: z.number().positive('Must be more than 0.'),
  relative: z.boolean(),
  distribution: z.enum(Object.keys(DIVISORS) as Distribution[]),
});

export const budgetSchema = z.array(contribution).max(500);

export function contributionText({ value, unit, relative }: Contribution): string {
  return relative ? `± ${formatValue(value, 'fraction')} of the value` : `± ${formatValue(value, unit)}`;
}

export function scopeText({ quantity, unit }: Pick<Contribution, 'quantity' | 'unit'>): string {
  const symbol = displayScale(unit, 1).symbol || unit;
  return quantity ? `${inWords(quantity)} (${symbol})` : `Every quantity in ${symbol}`;
}
