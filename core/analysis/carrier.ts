// The unmodulated carrier: its frequency, and the field that it stands for.
import { CARRIER_HZ, periods } from '../iso14443/constants.ts';
import type { Interval } from '../iso14443/line-code.ts';
import { meanOf, upperLevelOf } from '../signal/statistics.ts';
import { frequencyOf } from '../signal/tone.ts';
import { indexAt, timeAt, type Waveform } from '../signal/waveform.ts';
import { COVERAGE, type Stretch } from './edge.ts';
import type { Measured } from './quantities.ts';

/** Volts rms for each A/m rms, of the calibration coils of ISO/IEC 10373-6. Both figures are recalled. */
export const COIL_VOLTS_PER_A_PER_M = { 1: 0.32, 2: 0.118 } as const;
export type CalibrationCoil = keyof typeof COIL_VOLTS_PER_A_PER_M;

/** What we allow for an oscilloscope's time base. */
export const TIME_BASE_ERROR = 25e-6;
const BLOCK_CYCLES = 16;
const LEAST_BLOCKS = 4;
const ENOUGH_BLOCKS = 256;
const STEADY = 0.03;

/** The longest time, up to 300 µs, for which the field is on and outside every interval of `busy`, which is in order. */
export function quietIn(stretch: Stretch, busy: readonly Interval[]): Interval | undefined {
  const { samples, sampleInterval } = stretch;
  const level = upperLevelOf(samples);
  const block = Math.max(1, Math.round(periods(BLOCK_CYCLES) / sampleInterval));
  let best = { from: 0, blocks: 0 };
  let [blocks, next] = [0, 0];
  for (let from = 0; from + block <= samples.length && best.blocks < ENOUGH_BLOCKS; from += block) {
    while ((busy[next]?.end ?? Infinity) < timeAt(stretch, from - block)) next++;
    const isFree = (busy[next]?.start ?? Infinity) > timeAt(stretch, from + block);
    blocks = isFree && Math.abs(meanOf(samples, from, from + block) / level - 1) < STEADY ? blocks + 1 : 0;
    if (blocks > best.blocks) best = { from: from - (blocks - 1) * block, blocks };
  }
  if (best.blocks < LEAST_BLOCKS) return undefined;
  return { start: timeAt(stretch, best.from), end: timeAt(stretch, best.from + best.blocks * block) };
}

export function carrierFrequency(carrier: Waveform, stretch: Stretch, quiet: Interval): Measured {
  const part = carrier.samples.subarray(Math.ceil(indexAt(carrier, quiet.start)), indexAt(carrier, quiet.end));
  const value = frequencyOf(part, CARRIER_HZ * carrier.sampleInterval) / carrier.sampleInterval;
  const duration = quiet.end - quiet.start;
  const level = meanOf(stretch.samples, indexAt(stretch, quiet.start), indexAt(stretch, quiet.end));
  // The phases of the two halves, each averaged over its carrier periods, lie half the duration apart.
  const phaseNoise = (2 * stretch.noise) / level / Math.sqrt(duration * CARRIER_HZ);
  const resolution = TIME_BASE_ERROR * value + (COVERAGE * phaseNoise) / (Math.PI * duration);
  return { quantity: 'pcd.carrier', value, ...quiet, resolution };
}

export function fieldStrength(stretch: Stretch, quiet: Interval, coil: CalibrationCoil): Measured {
  const peakVolts = meanOf(stretch.samples, indexAt(stretch, quiet.start), indexAt(stretch, quiet.end));
  const scale = Math.SQRT1_2 / COIL_VOLTS_PER_A_PER_M[coil];
  const resolution = (scale * COVERAGE * stretch.noise) / Math.sqrt((quiet.end - quiet.start) * CARRIER_HZ);
  return { quantity: 'pcd.field', value: scale * peakVolts, ...quiet, resolution };
}
