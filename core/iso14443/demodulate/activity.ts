// A summary of the envelope, one entry for each subcarrier period, in which the places worth a closer look are found.
import type { Interval } from '../line-code.ts';
import { COS, SIN } from './subcarrier.ts';
import { SUBCARRIER_TICKS } from './ticks.ts';

export interface Activity {
  mean: Float32Array;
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

export function activityOf(ticks: Float32Array, noise: number): Activity {
  const count = Math.floor(ticks.length / SUBCARRIER_TICKS);
  const column = (): Float32Array => new Float32Array(count);
  const activity = { mean: column(), min: column(), max: column(), re: column(), im: column(), noise };
  let peak = 0;
  for (let period = 0; period < count; period++) {
    const first = period * SUBCARRIER_TICKS;
    let sum = 0;
    let re = 0;
    let im = 0;
    let min = Infinity;
    let max = -Infinity;
    for (let offset = 0; offset < 8; offset++) {
      const early = ticks[first + offset]!;
      const late = ticks[first + offset + 8]!;
      const both = early + late;
      const difference = early - late;
      sum += both;
      re += difference * COS[offset]!;
      im += difference * SIN[offset]!;
      // Twice the lesser and twice the greater of the two, without a branch that noise would make unpredictable.
      const apart = Math.abs(difference);
      if (both - apart < min) min = both - apart;
      if (both + apart > max) max = both + apart;
    }
    activity.mean[period] = sum / SUBCARRIER_TICKS;
    activity.min[period] = min / 2;
    activity.max[period] = max / 2;
    activity.re[period] = re;
    activity.im[period] = im;
    if (sum > peak) peak = sum;
  }
  return { ...activity, floor: Math.max(4 * noise, (0.05 * peak) / SUBCARRIER_TICKS) };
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
