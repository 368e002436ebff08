// The lab's word on a limit: it confirms, corrects or supplies the bounds.
import { z } from 'zod';
import type { Bound, Limit } from '../judging/limit.ts';
import { line } from '../schema.ts';
import type { Entry } from './entry.ts';

const bound = z.union([
  z.number(),
  z.strictObject({
    of: z.string(),
    times: z.number().optional(),
    plus: z.number().optional(),
    scaledBy: z.string().optional(),
  }),
]);

export const limitRulingSchema = z
  .strictObject({ min: bound.optional(), max: bound.optional(), reference: line() })
  .refine(({ min, max }) => min !== undefined || max !== undefined, 'Give at least one bound.')
  .refine(
    ({ min, max }) => typeof min !== 'number' || typeof max !== 'number' || min <= max,
    'The lower bound is above the upper one.',
  );

export type LimitRuling = z.output<typeof limitRulingSchema>;

type Bounds = Pick<Limit, 'min' | 'max'>;

function isSameBound(a: Bound | undefined, b: Bound | undefined): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  return (
    a.of === b.of && a.scaledBy === b.scaledBy && (a.times ?? 1) === (b.times ?? 1) && (a.plus ?? 0) === (b.plus ?? 0)
  );
}

export function haveSameBounds(a: Bounds, b: Bounds): boolean {
  return isSameBound(a.min, b.min) && isSameBound(a.max, b.max);
}

/** A ruling holds for one edition's limit, in whichever plans it is used. */
export function limitKey({ id, standard, unit }: Limit): string {
  return `${standard}|${id}|${unit}`;
}

export function withRulings(limits: readonly Limit[], rulings: readonly Entry<'limit'>[]): Limit[] {
  return limits.map((limit) => {
    const entry = rulings.findLast(({ key }) => key === limitKey(limit));
    if (!entry) return limit;
    const { min, max, reference } = entry.value;
    const act =
      limit.status === 'unknown' ? 'supplied' : haveSameBounds(limit, entry.value) ? 'confirmed' : 'corrected';
    return { ...limit, min, max, status: 'confirmed', ruling: { act, reference, by: entry.by, at: entry.at } };
  });
}

/** A campaign's frozen limits, with those confirmed that the lab has since confirmed at the same bounds. */
export function withLaterConfirmations(frozen: readonly Limit[], rulings: readonly Entry<'limit'>[]): Limit[] {
  return withRulings(frozen, rulings).map((now, index) => {
    const then = frozen[index] as Limit;
    if (!haveSameBounds(then, now)) return { ...then, superseded: true };
    return then.ruling ? then : now;
  });
}
