// What the measurements of Type A pauses and Type B edges have in common.
import { type BitRate, periods } from '../iso14443/constants.ts';
import type { Shape } from '../signal/alike.ts';
import { crossingSpread } from '../signal/crossings.ts';
import type { Waveform } from '../signal/waveform.ts';
import type { Measured } from './quantities.ts';

/** A stretch of envelope without gaps. */
export interface Stretch extends Waveform {
  /** Standard deviation of one sample. */
  noise: number;
}

/** One pause of Type A, or one edge of Type B, with what was measured on it. */
export interface Edge {
  kind: 'pause' | 'fall' | 'rise';
  bitRate: BitRate;
  /** Half-way through the edge; for a pause, through its fall. */
  time: number;
  /** The unmodulated envelope, in the record's units. */
  level: number;
  /** The lowered envelope, as a share of `level`. */
  low: number;
  /** The times of `measured` count from `time`, so that like edges can share it. */
  measured: readonly Measured[];
  /** Why none of it supports a verdict. */
  doubt?: string;
}

/** Resolutions are this many standard deviations of the noise. */
export const COVERAGE = 2;
/** A change counts as the signal's own from this many standard deviations on. */
export const CLEAR = 6;
/** Interpolation and the filter leave this share of the swing as error even where there is no noise. */
export const LEAST_NOISE = 0.002;

/** Converts positions in a shape to times, and noise to their resolution. */
export class Ruler {
  readonly #shape: Shape;
  readonly #interval: number;
  /** Of one value of the shape. */
  readonly noise: number;
  /** Values in one carrier period. */
  readonly cycle: number;

  constructor(shape: Shape, { sampleInterval, noise }: Stretch) {
    this.#shape = shape;
    this.#interval = sampleInterval;
    this.noise = noise / Math.sqrt(shape.count);
    this.cycle = periods(1) / sampleInterval;
  }

  place(from: number, to: number): { start: number; end: number } {
    return { start: (from - this.#shape.anchor) * this.#interval, end: (to - this.#shape.anchor) * this.#interval };
  }

  /** The time between two crossings. `missing` says why, should one of them not exist. */
  span(from: number, to: number, missing: string): Omit<Measured, 'quantity'> {
    if (Number.isNaN(to - from)) return { value: Number.NaN, doubt: missing };
    const spread = (position: number): number =>
      crossingSpread(this.#shape.values, position, this.noise, 8 * this.cycle);
    const resolution = (COVERAGE * Math.hypot(spread(from), spread(to)) + 0.2) * this.#interval;
    return { value: (to - from) * this.#interval, ...this.place(from, to), resolution };
  }
}

/** What was measured on an edge, at its place in the record. */
export function measuredOn({ time, measured }: Edge): Measured[] {
  return measured.map((each) => ({ ...each, start: time + (each.start ?? 0), end: time + (each.end ?? 0) }));
}
