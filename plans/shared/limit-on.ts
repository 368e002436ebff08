// Limits on the quantities that a test defines for itself.
import type { Limit } from '../../core/judging/limit.ts';
import type { Unit } from '../../core/units.ts';

export type Source = Pick<Limit, 'standard' | 'clause' | 'status'>;
export type Bounds = Pick<Limit, 'min' | 'max' | 'exclusive'>;

/** The ids of its limits begin with `prefix`. */
export function limitsNamed(
  prefix: string,
): (quantity: { name: string; unit: Unit }, bounds: Bounds, source: Source) => Limit {
  return ({ name, unit }, bounds, source) => ({ id: `${prefix}.${name}`, quantity: name, unit, ...bounds, ...source });
}

export const OURS: Source = { standard: 'cardbench', clause: 'tolerance of the bench', status: 'assumed' };
export const within = (plus: number): Bounds => ({ min: { of: 'nominal', plus: -plus }, max: { of: 'nominal', plus } });
export const withinShare = (share: number): Bounds => ({
  min: { of: 'nominal', times: 1 - share },
  max: { of: 'nominal', times: 1 + share },
});
