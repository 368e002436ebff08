import { periods, SUBCARRIER_HZ } from '../iso14443/constants.ts';
import type { Frame } from '../iso14443/frame.ts';
import { meanOf } from '../signal/statistics.ts';
import { toneAt } from '../signal/tone.ts';
import type { Stretch } from './edge.ts';

/** Where the subcarrier's amplitude is less than this many times the noise, one of its edges may be taken for the next. */
const LEAST_SIGNAL_TO_NOISE = 3;

/**
 * The demodulator places a card's first edge to a carrier period. The phase of the subcarrier behind it does better.
 * `resolution` is 0 unless the subcarrier is so weak that its periods cannot be counted with certainty.
 */
export function cardEdgesOf(
  frame: Frame,
  { samples, sampleInterval, startTime, noise }: Stretch,
): { frame: Frame; resolution: number } {
  const from = Math.round((frame.start + periods(8) - startTime) / sampleInterval);
  const count = Math.round(periods(48) / sampleInterval);
  const mean = meanOf(samples, from, from + count);
  const part = samples.subarray(from, from + count).map((value) => value - mean);
  const { re, im } = toneAt(part, 0, part.length, SUBCARRIER_HZ * sampleInterval, 'rectangular');
  const anEdge = startTime + from * sampleInterval + periods(4 - (8 * Math.atan2(im, re)) / Math.PI);
  const shift = anEdge + periods(8) * Math.round((frame.start - anEdge) / periods(8)) - frame.start || 0;
  return {
    frame: { ...frame, start: frame.start + shift, ...(frame.tr1 && { tr1: frame.tr1 - shift }) },
    resolution: Math.hypot(re, im) > LEAST_SIGNAL_TO_NOISE * noise ? 0 : periods(20),
  };
}
