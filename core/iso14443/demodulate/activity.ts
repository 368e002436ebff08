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
/** A change of level that is over within this many periods is one step, not modulation. */
const STEP_PERIODS = 8;
const LEAST_DEPTH = 0.05;

export interface Stretch extends Interval {
  /** The envelope only moves from one level to another, as when the field comes on. */
  isStep: boolean;
}

/** Where the envelope changes by clearly more than its noise, between the ticks `from` and `to`. */
export function stretchesIn({ mean, min, max, noise, floor }: Activity, from: number, to: number): Stretch[] {
  const runs: Interval[] = [];
  const end = Math.min(mean.length, Math.floor(to / SUBCARRIER_TICKS));
  for (let period = Math.ceil(from / SUBCARRIER_TICKS) + 1; period < end; period++) {
    const top = Math.max(max[period]!, max[period - 1]!);
    const range = top - Math.min(min[period]!, min[period - 1]!);
    if (range < 10 * noise || range < LEAST_DEPTH * top || top < 2 * floor) continue;
    const last = runs.at(-1);
    if (last && period - last.end < SAME_STRETCH) last.end = period;
    else runs.push({ start: period - 1, end: period });
  }
  return runs.map(({ start, end }) => {
    const range =
      Math.max(...max.subarray(start, start + STEP_PERIODS)) - Math.min(...min.subarray(start, start + STEP_PERIODS));
    return {
      start: start * SUBCARRIER_TICKS,
      end: (end + 1) * SUBCARRIER_TICKS,
      isStep: end - start < STEP_PERIODS && Math.abs(mean[end]! - mean[start]!) > range / 2,
    };
  });
}
