// Walks along the envelope and lets each demodulator try wherever its kind of frame could start. Every threshold is
// relative to the level and the noise just before, so gain, drift and the bit rate of earlier frames play no part.
import { meanOf } from '../../signal/statistics.ts';
import type { Interval } from '../line-code.ts';
import type { Activity } from './activity.ts';
import { readCardBpsk } from './card-bpsk.ts';
import { readCardManchester } from './card-manchester.ts';
import { readReaderA } from './reader-a.ts';
import { readReaderB } from './reader-b.ts';
import { subcarrierEdge } from './subcarrier.ts';
import { etuTicks, type Reception, SUBCARRIER_TICKS } from './ticks.ts';

/** Shares of the level. */
const LEAST_PAUSE_DEPTH = 0.15;
const LEAST_TYPE_B_DEPTH = 0.025;
const LEAST_SUBCARRIER = 3e-4;
/** How much stronger than the quiet before it a subcarrier must set in, as a ratio of power. */
const ONSET = 8;
/** In subcarrier periods. TR0 may be as short as 16. */
const QUIET_PERIODS = 11;
const ONSET_PERIODS = 4;

export interface Scan {
  receptions: Reception[];
  /** A steady subcarrier that made no frame. */
  subcarriers: Interval[];
}

/** The bits of its first byte that a card leaves out, because the reader's ANTICOLLISION frame ended with them. */
function skippedBitsAfter(last: Reception | undefined): number {
  return last?.direction === 'pcd' && last.bytes.length > 2 ? (last.lastByteBits ?? 0) : 0;
}

/** Whether the field was seen undisturbed for longer than any gap inside such a frame. */
function startsClean({ min, max }: Activity, { start, direction, type, bitRate }: Reception): boolean {
  const period = Math.floor(start / SUBCARRIER_TICKS);
  const first = period - Math.max(5, (2 * etuTicks(bitRate)) / SUBCARRIER_TICKS);
  if (first < 0) return type === 'B';
  if (direction === 'picc') return true;
  const [lowest, highest] = [
    Math.min(...min.subarray(first, period - 1)),
    Math.max(...max.subarray(first, period - 1)),
  ];
  const depth = (lowest + highest) / 2 - Math.min(...min.subarray(period, period + 4));
  return highest - lowest < (type === 'A' ? 0.5 : 1) * depth;
}

function readCard(
  ticks: Float32Array,
  period: number,
  noisePower: number,
  { receptions, subcarriers }: Scan,
): Reception | undefined {
  const tick = period * SUBCARRIER_TICKS;
  const start = subcarrierEdge(ticks, tick - ONSET_PERIODS * SUBCARRIER_TICKS, tick + 6 * SUBCARRIER_TICKS);
  // Noise may raise the alarm just before a subcarrier does. The search looks further, so as not to settle too early.
  if (start > tick + 2 * SUBCARRIER_TICKS || start < (subcarriers.at(-1)?.end ?? 0)) return undefined;
  const keyed = readCardBpsk(ticks, start, noisePower);
  if (typeof keyed !== 'number') {
    return keyed ?? readCardManchester(ticks, start, noisePower, skippedBitsAfter(receptions.at(-1)));
  }
  subcarriers.push({ start, end: keyed });
  return undefined;
}

/** The subcarrier's mean power a period in the quiet before `period`, if it sets in there. Otherwise 0. */
function noiseBeforeOnset({ re, im }: Activity, period: number, level: number): number {
  let sumRe = 0;
  let sumIm = 0;
  for (let each = period - ONSET_PERIODS + 1; each <= period; each++) {
    sumRe += re[each]!;
    sumIm += im[each]!;
  }
  const bearable = (sumRe * sumRe + sumIm * sumIm) / (ONSET_PERIODS * ONSET);
  const last = period - ONSET_PERIODS - 1;
  const count = Math.min(QUIET_PERIODS, last + 1);
  let noise = count * (LEAST_SUBCARRIER * level) ** 2;
  for (let each = last; each > last - count && noise < count * bearable; each--)
    noise += re[each]! ** 2 + im[each]! ** 2;
  return count >= 3 && noise < count * bearable ? noise / count : 0;
}

export function scan(ticks: Float32Array, activity: Activity): Scan {
  const { mean, min, noise, floor } = activity;
  const found: Scan = { receptions: [], subcarriers: [] };
  // Pauses that made no frame are not read again from each of them, which would take quadratic time.
  let pausesReadTo = 0;
  for (let period = 2; period < mean.length - 2; period++) {
    const level = mean[period - 2]!;
    if (level < floor) continue;
    const from = (period - 1) * SUBCARRIER_TICKS;
    let reception: Reception | undefined;
    if (from >= pausesReadTo && level - min[period]! > Math.max(LEAST_PAUSE_DEPTH * level, 5 * noise)) {
      const read = readReaderA(ticks, from, level);
      if (typeof read === 'number') pausesReadTo = read;
      else reception = read;
    }
    const lowered = level - Math.max(mean[period]!, mean[period + 1]!, mean[period + 2]!);
    if (!reception && lowered > Math.max(LEAST_TYPE_B_DEPTH * level, 1.5 * noise)) {
      reception = readReaderB(ticks, from - 8, meanOf(mean, period - 5, period - 1));
    }
    const noisePower = reception || period < ONSET_PERIODS ? 0 : noiseBeforeOnset(activity, period, level);
    if (noisePower > 0) reception = readCard(ticks, period, noisePower, found);

    if (!reception || reception.start < (found.receptions.at(-1)?.end ?? 0)) continue;
    if (!reception.certain && !startsClean(activity, reception)) {
      pausesReadTo = reception.end;
      continue;
    }
    found.receptions.push(reception);
    period = Math.max(period, Math.ceil(reception.end / SUBCARRIER_TICKS) + 2);
  }
  return found;
}
