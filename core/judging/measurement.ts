import type { Unit } from '../units.ts';
import type { AppliedLimit, Context } from './limit.ts';

/** A place in a trace. */
export interface Spot {
  /** The trace's name in the evidence. */
  trace: string;
  title: string;
  /** An index into its frames, or their count where one is missing at the end. */
  frame: number;
  /** In words, where the value alone says too little. */
  expected?: string;
  received?: string;
}

/** A spot that was judged to fail. */
export type Deviation = Required<Spot>;

/** One occurrence of a quantity: one pause's t1, one meter reading. */
export interface Instance {
  value: number;
  /** Where it lies in the evidence, in seconds. */
  start?: number;
  end?: number;
  spot?: Spot;
  context?: Context;
  /** The evidence cannot tell values this close apart. Nearer to a bound than this, there is no verdict. */
  resolution?: number;
  /** Why the value supports no verdict at all: clipped, undersampled. */
  doubt?: string;
}

/**
 * - `result` decides the sample's verdict.
 * - `condition` shows that the bench was set up as the standard asks. A miss is inconclusive, not the sample's fail.
 * - `information` is reported, and compared where it has a limit, but decides nothing.
 */
export type MeasurementUse = 'result' | 'condition' | 'information';

export interface Measurement {
  /** Stable and machine-readable: `pcd.t1`. */
  name: string;
  label: string;
  unit: Unit;
  /** `result` if left out. */
  use?: MeasurementUse;
  /** Empty means that it was needed and not found. */
  instances: readonly Instance[];
}

export type MeasurementVerdict = 'pass' | 'fail' | 'inconclusive';

/** A measurement after judging. `limit`, `worst`, `verdict` and `reason` describe its worst instance. */
export interface JudgedMeasurement {
  name: string;
  label: string;
  unit: Unit;
  use: MeasurementUse;
  count: number;
  min?: number;
  mean?: number;
  max?: number;
  worst?: {
    value: number;
    start?: number;
    end?: number;
    spot?: Spot;
    /** Distance to the nearer bound; negative outside the limit. */
    margin?: number;
    /** The margin as a share of the limit's width or of its only bound, to compare unlike quantities. */
    marginShare?: number;
    /** Expanded, for k = 2, where the bench's budget covers the quantity. */
    uncertainty?: number;
  };
  limit?: AppliedLimit;
  /** The limits of its other instances, where they differ. */
  otherLimitIds?: string[];
  /** Under the four-way rule, the side of the limit on which an inconclusive value lies. */
  conditional?: 'pass' | 'fail';
  /** Absent for information that has no limit. */
  verdict?: MeasurementVerdict;
  reason?: string;
  /** The first failing instance in each trace. */
  deviations?: Deviation[];
}
