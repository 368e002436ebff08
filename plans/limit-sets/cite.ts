import { QUANTITIES, type Quantity } from '../../core/analysis/quantities.ts';
import type { Limit, LimitStatus } from '../../core/judging/limit.ts';

export type Row = [quantity: Quantity, bounds: Pick<Limit, 'min' | 'max' | 'exclusive'>, when?: Limit['when']];

/** For counts of what must not happen. */
export const NONE = { max: 1, exclusive: 'max' } as const;

function idOf(prefix: string, [quantity, , when = {}]: Row): string {
  const conditions = Object.values(when).map((value) =>
    typeof value === 'object' && !Array.isArray(value) ? Object.keys(value).join('-') : [value].flat().join('-'),
  );
  return [prefix, quantity, ...conditions].join('.');
}

/** Returns a function that turns rows into the limits of one clause. Their ids begin with `prefix`. */
export function citing(
  prefix: string,
  standard: string,
): (clause: string, status: LimitStatus, rows: Row[]) => Limit[] {
  return (clause, status, rows) =>
    rows.map((row) => {
      const [quantity, bounds, when] = row;
      return {
        id: idOf(prefix, row),
        quantity,
        unit: QUANTITIES[quantity].unit,
        ...(when && { when }),
        ...bounds,
        standard,
        clause,
        status,
      };
    });
}

/** `own` stands first, and so wins. What it replaces in every case is dropped from `base`. */
export function overriding(base: readonly Limit[], own: readonly Limit[]): Limit[] {
  const isReplaced = ({ quantity, when }: Limit): boolean =>
    own.some(
      (each) => each.quantity === quantity && (!each.when || JSON.stringify(each.when) === JSON.stringify(when)),
    );
  return [...own, ...base.filter((limit) => !isReplaced(limit))];
}
