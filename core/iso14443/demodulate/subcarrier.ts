// Finding the card's subcarrier, fc/16, in the envelope.
import type { Phasor } from '../../signal/tone.ts';
import { SUBCARRIER_TICKS } from './ticks.ts';

/** Scaled so that a sum over one period gives the subcarrier's amplitude. */
const tableOf = (wave: (angle: number) => number): Float64Array =>
  Float64Array.from({ length: SUBCARRIER_TICKS }, (_, n) => wave((2 * Math.PI * n) / SUBCARRIER_TICKS) / 8);
export const COS = tableOf(Math.cos);
export const SIN = tableOf(Math.sin);

export interface Subcarrier extends Phasor {
  /** Of the mean phasor. */
  power: number;
  /** The mean of each period's own power. A steady subcarrier has `power` close to this; edges and noise have not. */
  periodPower: number;
}

/** The subcarrier over whole periods from the tick `from`. Periods outside the record count as silent. */
export function subcarrierAt(ticks: Float32Array, from: number, periods: number): Subcarrier {
  let re = 0;
  let im = 0;
  let periodPower = 0;
  for (let period = 0; period < periods; period++) {
    const first = from + period * SUBCARRIER_TICKS;
    if (first < 0 || first + SUBCARRIER_TICKS > ticks.length) continue;
    let periodRe = 0;
    let periodIm = 0;
    for (let tick = first; tick < first + 8; tick++) {
      const difference = ticks[tick]! - ticks[tick + 8]!;
      periodRe += difference * COS[tick & 15]!;
      periodIm += difference * SIN[tick & 15]!;
    }
    re += periodRe / periods;
    im += periodIm / periods;
    periodPower += (periodRe * periodRe + periodIm * periodIm) / periods;
  }
  return { re, im, power: re * re + im * im, periodPower };
}

/** Ticks that the search looks at on either side of a candidate: four periods, the length of a Manchester burst. */
const REACH = 4 * SUBCARRIER_TICKS;

/**
 * The first modulation edge between the ticks `from` and `to`, or the last one if `to` comes before `from`.
 * It is where four periods of subcarrier follow four without, and the first half period leaves the idle level.
 */
export function subcarrierEdge(ticks: Float32Array, from: number, to: number): number {
  const way = to > from ? 1 : -1;
  const span = Math.abs(to - from);
  const sums = new Float64Array(span + 2 * REACH + 1);
  for (let n = 1; n < sums.length; n++) {
    sums[n] = sums[n - 1]! + ticks[Math.max(0, Math.min(ticks.length - 1, from + way * (n - 1 - REACH)))]!;
  }
  const half = (n: number): number => sums[n + 8]! - sums[n]!;
  const swing = (n: number): number => Math.abs(half(n) - half(n + 8));
  let [best, bestScore] = [0, -Infinity];
  for (let n = REACH; n <= REACH + span; n++) {
    const idle = (sums[n - 16]! - sums[n - 48]!) / 4;
    const away = (at: number): number => Math.abs(half(at) - idle);
    let score = away(n) + away(n + 16) / 2 - away(n - 8) / 2;
    for (let offset = 0; offset < REACH; offset += 16) score += swing(n + offset) - swing(n - 16 - offset);
    if (score > bestScore) [best, bestScore] = [n - REACH, score];
  }
  return from + way * (best - 0.5);
}
