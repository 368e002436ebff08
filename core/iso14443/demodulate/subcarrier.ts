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
/** Scratch space for searches over up to 16 periods. */
const SUMS = new Float64Array(6 * REACH + 2);
const SWINGS = new Float64Array(6 * REACH);

const awayFrom = (idle: number, n: number): number => Math.abs(SUMS[n + 8]! - SUMS[n]! - idle);

/**
 * The first modulation edge between the ticks `from` and `to`, or the last one if `to` comes before `from`.
 * It is where four periods of subcarrier follow four without, and the first half period leaves the idle level.
 */
export function subcarrierEdge(ticks: Float32Array, from: number, to: number): number {
  const way = to > from ? 1 : -1;
  const span = Math.abs(to - from);
  const count = span + 2 * REACH;
  // Running sums of the ticks; then, for each place, the swing of the period that starts there.
  for (let n = 0; n <= count; n++) {
    SUMS[n + 1] = SUMS[n]! + ticks[Math.max(0, Math.min(ticks.length - 1, from + way * (n - REACH)))]!;
  }
  for (let n = 0; n + 16 <= count; n++) SWINGS[n] = Math.abs(2 * SUMS[n + 8]! - SUMS[n]! - SUMS[n + 16]!);
  let best = 0;
  let bestScore = -Infinity;
  for (let n = REACH; n <= REACH + span; n++) {
    const idle = (SUMS[n - 16]! - SUMS[n - 48]!) / 4;
    let score = awayFrom(idle, n) + (awayFrom(idle, n + 16) - awayFrom(idle, n - 8)) / 2;
    for (let offset = 0; offset < REACH; offset += 16) score += SWINGS[n + offset]! - SWINGS[n - 16 - offset]!;
    if (score > bestScore) {
      best = n - REACH;
      bestScore = score;
    }
  }
  return from + way * (best - 0.5);
}
