// A summary of the envelope, one entry for each subcarrier period, in which the places worth a closer look are found.
import { topOf } from '../../signal/statistics.ts';
import type { Interval } from '../line-code.ts';
import { SUBCARRIER_TICKS } from './ticks.ts';

export interface Activity {
  mean: Float32Array;
  /** Of the means of two ticks. */
  min: Float32Array;
  max: Float32Array;
  /** The subcarrier's phasor. */
  re: Float32Array;
  im: Float32Array;
  /** Standard deviation of one tick. */
  noise: number;
  /** Below this the field counts as off. */
  floor: number;
}

const COS_1 = Math.cos(Math.PI / 8) / 8;
const COS_2 = Math.SQRT1_2 / 8;
const COS_3 = Math.sin(Math.PI / 8) / 8;

// Without a branch, which noise would make unpredictable.
const lesser = (a: number, b: number): number => 0.5 * (a + b - Math.abs(a - b));
const greater = (a: number, b: number): number => 0.5 * (a + b + Math.abs(a - b));

/** Every tick passes through here, so the sums over one period are written out. */
function summarise(ticks: Float32Array, { mean, min, max, re, im }: Omit<Activity, 'noise' | 'floor'>): void {
  for (let period = 0; period < mean.length; period++) {
    const at = period << 4;
    const d0 = ticks[at]! - ticks[at + 8]!;
    const d1 = ticks[at + 1]! - ticks[at + 9]!;
    const d2 = ticks[at + 2]! - ticks[at + 10]!;
    const d3 = ticks[at + 3]! - ticks[at + 11]!;
    const d4 = ticks[at + 4]! - ticks[at + 12]!;
    const d5 = ticks[at + 5]! - ticks[at + 13]!;
    const d6 = ticks[at + 6]! - ticks[at + 14]!;
    const d7 = ticks[at + 7]! - ticks[at + 15]!;
    // Sums of two neighbours in the first half period. Those of the second half are less by their differences.
    const a = ticks[at]! + ticks[at + 1]!;
    const b = ticks[at + 2]! + ticks[at + 3]!;
    const c = ticks[at + 4]! + ticks[at + 5]!;
    const d = ticks[at + 6]! + ticks[at + 7]!;
    const e = a - d0 - d1;
    const f = b - d2 - d3;
    const g = c - d4 - d5;
    const h = d - d6 - d7;
    mean[period] = (a + b + c + d + e + f + g + h) / 16;
    min[period] = lesser(lesser(lesser(a, b), lesser(c, d)), lesser(lesser(e, f), lesser(g, h))) / 2;
    max[period] = greater(greater(greater(a, b), greater(c, d)), greater(greater(e, f), greater(g, h))) / 2;
    re[period] = d0 / 8 + COS_1 * (d1 - d7) + COS_2 * (d2 - d6) + COS_3 * (d3 - d5);
    im[period] = d4 / 8 + COS_3 * (d1 + d7) + COS_2 * (d2 + d6) + COS_1 * (d3 + d5);
  }
}

export function activityOf(ticks: Float32Array, noise: number): Activity {
  const column = (): Float32Array => new Float32Array(Math.floor(ticks.length / SUBCARRIER_TICKS));
  const columns = { mean: column(), min: column(), max: column(), re: column(), im: column() };
  summarise(ticks, columns);
  return { ...columns, noise, floor: Math.max(4 * noise, 0.03 * topOf(columns.mean)) };
}

/** Changes closer than this, in subcarrier periods, belong together: the longest low of Type B, and a little more. */
const SAME_STRETCH = 100;
/** Shares of the level. Spikes of interference are narrower than the first and shallower than the second. */
const LEAST_LASTING_CHANGE = 0.05;
const LEAST_BRIEF_DEPTH = 0.3;
const LEAST_SUBCARRIER = 0.003;

export interface Stretch extends Interval {
  /** The envelope only moves from one level to another, as when the field comes on or the card's load changes. */
  isStep: boolean;
}

/** Whether the subcarrier is steady over the four periods up to this one. */
function hasSubcarrier({ re, im, mean, noise }: Activity, period: number): boolean {
  const sumRe = re[period]! + re[period - 1]! + re[period - 2]! + re[period - 3]!;
  const sumIm = im[period]! + im[period - 1]! + im[period - 2]! + im[period - 3]!;
  const power = (sumRe * sumRe + sumIm * sumIm) / 16;
  if (!(power > 4 * noise * noise && power > (LEAST_SUBCARRIER * mean[period]!) ** 2)) return false;
  let total = 0;
  for (let each = period - 3; each <= period; each++) total += re[each]! ** 2 + im[each]! ** 2;
  return power > (0.9 * total) / 4;
}

/** Where the envelope changes by clearly more than its noise, between the ticks `from` and `to`. */
export function stretchesIn(activity: Activity, from: number, to: number): Stretch[] {
  const { mean, min, max, noise, floor } = activity;
  const runs: (Interval & { travel: number })[] = [];
  const end = Math.min(mean.length, Math.floor(to / SUBCARRIER_TICKS));
  for (let period = Math.ceil(from / SUBCARRIER_TICKS) + 2; period < end; period++) {
    const level = mean[period - 2]!;
    const change = Math.abs(mean[period]! - level);
    const depth = max[period]! - min[period]!;
    if (max[period]! < 2 * floor && level < 2 * floor) continue;
    const lasts = change > LEAST_LASTING_CHANGE * level && change > 4 * noise;
    const isDeep = depth > LEAST_BRIEF_DEPTH * max[period]! && depth > 10 * noise;
    const isSubcarrier = depth > 3 * noise && hasSubcarrier(activity, period);
    if (!lasts && !isDeep && !isSubcarrier) continue;
    if (!(period - (runs.at(-1)?.end ?? -Infinity) < SAME_STRETCH))
      runs.push({ start: period - 2, end: period, travel: 0 });
    const run = runs.at(-1)!;
    run.end = period;
    run.travel += lasts && !isSubcarrier ? change / 2 : depth;
  }
  return runs.map(({ start, end, travel }) => ({
    start: start * SUBCARRIER_TICKS,
    end: (end + 1) * SUBCARRIER_TICKS,
    isStep: travel < 1.7 * Math.abs(mean[Math.min(end + 1, mean.length - 1)]! - mean[Math.max(0, start - 1)]!),
  }));
}
