import { type DisplayScale, displayScale, formatValue, type Unit } from '../units.ts';

/** What is known about one measured instance: its bit rate, the t1 of the same pause, the nominal value. */
export type Context = Readonly<Record<string, number | string>>;

/** A fixed value, or `(times × context[of] + plus) × context[scaledBy]`: "at most t1" is `{ of: 't1' }`. */
export type Bound = number | { of: string; times?: number; plus?: number; scaledBy?: string };

/** Equal to a value, one of several, or in a range. */
export type Criterion = number | string | readonly (number | string)[] | { above?: number; atMost?: number };

/**
 * - `confirmed`: read in the cited source.
 * - `recalled`: attributed to the source from memory.
 * - `assumed`: the source gives no figure, so this one is ours.
 * - `unknown`: has no bounds until the lab supplies them.
 * - `example`: an unknown one, with bounds made up for the simulated bench.
 */
export type LimitStatus = 'confirmed' | 'recalled' | 'assumed' | 'unknown' | 'example';

/** Plain data, so that a campaign can freeze the limits that it used. */
export interface Limit {
  id: string;
  /** The name of the measurement that it bounds. */
  quantity: string;
  unit: Unit;
  /** Applies only to instances whose context meets all of these. */
  when?: Readonly<Record<string, Criterion>>;
  min?: Bound;
  max?: Bound;
  /** The standard says "more than" or "less than": a value on that bound fails. */
  exclusive?: 'min' | 'max' | 'both';
  /** With its edition: "ISO/IEC 14443-2:2001". */
  standard: string;
  clause: string;
  status: LimitStatus;
  /** Set where the bounds stand on the lab's word. */
  ruling?: { act: 'confirmed' | 'corrected' | 'supplied'; reference: string; by?: string; at: string };
  /** The lab has given it other bounds since a campaign froze it. */
  superseded?: boolean;
}

/** A limit with its bounds worked out for one instance. */
export interface AppliedLimit {
  id: string;
  min?: number;
  max?: number;
  exclusive?: Limit['exclusive'];
  source: string;
  status: LimitStatus;
}

function meets(value: number | string | undefined, criterion: Criterion): boolean {
  if (value === undefined) return false;
  if (typeof criterion !== 'object') return value === criterion;
  if ('length' in criterion) return criterion.includes(value);
  return typeof value === 'number' && value > (criterion.above ?? -Infinity) && value <= (criterion.atMost ?? Infinity);
}

/** NaN when the context lacks the reference, which the judge reads as undecided. */
function resolve(bound: Bound | undefined, context: Context): number | undefined {
  if (typeof bound !== 'object') return bound;
  const scale = bound.scaledBy === undefined ? 1 : Number(context[bound.scaledBy]);
  return (Number(context[bound.of]) * (bound.times ?? 1) + (bound.plus ?? 0)) * scale;
}

/** The first limit that fits. A set overrides another by standing before it. */
export function limitFor(limits: readonly Limit[], quantity: string, context: Context = {}): AppliedLimit | undefined {
  const limit = limits.find(
    (candidate) =>
      candidate.quantity === quantity &&
      Object.entries(candidate.when ?? {}).every(([key, criterion]) => meets(context[key], criterion)),
  );
  return (
    limit && {
      id: limit.id,
      min: resolve(limit.min, context),
      max: resolve(limit.max, context),
      exclusive: limit.exclusive,
      source: `${limit.standard}, ${limit.clause}${limit.ruling && limit.ruling.act !== 'confirmed' ? `, as ${limit.ruling.act} by the laboratory` : ''}`,
      status: limit.status,
    }
  );
}

/** "2 µs to 3 µs", "≥ 6 V". */
export function formatLimit(
  { min, max, exclusive }: Pick<AppliedLimit, 'min' | 'max' | 'exclusive'>,
  unit: Unit,
  scale: DisplayScale = displayScale(unit, Math.max(Math.abs(min ?? 0), Math.abs(max ?? 0))),
): string {
  const text = (value: number): string => formatValue(value, unit, scale);
  const lower = min === undefined ? '' : `${exclusive && exclusive !== 'max' ? '>' : '≥'} ${text(min)}`;
  const upper = max === undefined ? '' : `${exclusive && exclusive !== 'min' ? '<' : '≤'} ${text(max)}`;
  if (min === undefined || max === undefined) return lower || upper || 'not known';
  if (exclusive) return `${lower}, ${upper}`;
  return min === max ? text(min) : `${text(min)} to ${text(max)}`;
}
