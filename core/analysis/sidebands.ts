// Load modulation amplitude: a DFT of the sense coils' signal at fc ± fs (ISO/IEC 10373-6, 7.1).
import { CARRIER_HZ, SUBCARRIER_HZ } from '../iso14443/constants.ts';
import { demodulate } from '../iso14443/demodulate/demodulate.ts';
import { nameFrames } from '../iso14443/naming.ts';
import { type DftWindow, type Phasor, toneAt } from '../signal/tone.ts';
import { excerpt, timeAt, type Waveform } from '../signal/waveform.ts';
import { formatRate } from '../units.ts';
import { type Analysis, emptyAnalysis } from './analysis.ts';
import { COVERAGE } from './edge.ts';
import { envelopeOf, inspect } from './envelope-of.ts';
import { type Measured, measurementsOf } from './quantities.ts';

/** By the edition of ISO/IEC 10373-6. Lengths are in subcarrier periods. All of this is recalled. */
export const SIDEBAND_WINDOWS = {
  2001: { shape: 'rectangular', length: 2, sampleRateHz: 100e6 },
  2011: { shape: 'bartlett', length: 6, sampleRateHz: 500e6 },
} as const satisfies Record<number, { shape: DftWindow; length: number; sampleRateHz: number }>;

export interface SidebandOptions {
  /** The field in which the card answered, in A/m rms. */
  fieldAPerM: number;
  window: keyof typeof SIDEBAND_WINDOWS;
}

const SIDEBANDS = [
  ['picc.lmaUpper', CARRIER_HZ + SUBCARRIER_HZ],
  ['picc.lmaLower', CARRIER_HZ - SUBCARRIER_HZ],
] as const;
/** The share of the power in a window, and in one period either side, that must be one steady tone. */
const STEADY = 0.93;
/** A steady tone this far below the strongest is chance, or the reader's. */
const LEAST_SHARE_OF_STRONGEST = 0.4;

/** The sample indices at which windows start that lie in steady subcarrier and do not overlap. */
function steadyWindows({ samples, sampleInterval }: Waveform, length: number): number[] {
  const period = 1 / (SUBCARRIER_HZ * sampleInterval);
  const halves = Math.floor((2 * (samples.length - 2)) / period) - 1;
  // One whole period, every half period. Over a whole period the carrier cancels.
  const phasors = SIDEBANDS.map(([, hz]) =>
    Array.from(
      { length: Math.max(0, halves) },
      (_, half): Phasor =>
        toneAt(samples, Math.round((half * period) / 2), Math.round(period), hz * sampleInterval, 'rectangular'),
    ),
  );
  const span = length + 2;
  const found: { half: number; strength: number; coherence: number }[] = [];
  for (let half = 0; half + 2 * span - 2 < halves; half++) {
    let [steady, total] = [0, 0];
    for (const sideband of phasors) {
      let [re, im] = [0, 0];
      for (let n = 0; n < span; n++) {
        const phasor = sideband[half + 2 * n]!;
        re += phasor.re;
        im += phasor.im;
        total += phasor.re ** 2 + phasor.im ** 2;
      }
      steady += (re * re + im * im) / span;
    }
    const window = { half, strength: Math.sqrt(steady), coherence: steady / total };
    const last = found.at(-1);
    if (!(window.coherence > STEADY)) continue;
    if (!last || half >= last.half + 2 * length) found.push(window);
    else if (half === last.half + 1 && window.strength > 1.03 * last.strength) found[found.length - 1] = window;
  }
  const strongest = found.reduce((most, { strength }) => Math.max(most, strength), 0);
  return found
    .filter(({ strength }) => strength > LEAST_SHARE_OF_STRONGEST * strongest)
    .map(({ half }) => Math.round((half / 2 + 1) * period));
}

function* sidebandsIn(part: Waveform, { fieldAPerM, window }: SidebandOptions): Generator<Measured> {
  const { shape, length } = SIDEBAND_WINDOWS[window];
  const { samples, sampleInterval } = part;
  const count = Math.round(length / (SUBCARRIER_HZ * sampleInterval));
  const starts = steadyWindows(part, length);
  if (starts.length === 0) return;
  const context = { field: fieldAPerM, 'H^-1.2': fieldAPerM ** -1.2, 'H^-0.5': fieldAPerM ** -0.5 };
  const amplitudeAt = (from: number, hz: number): number => {
    const { re, im } = toneAt(samples, from, count, hz * sampleInterval, shape);
    return Math.hypot(re, im);
  };
  for (const [quantity, hz] of SIDEBANDS) {
    // A square subcarrier has nothing at twice its frequency, nor has the carrier, so that bin shows the noise.
    const floor = starts.reduce((sum, from) => sum + amplitudeAt(from, 2 * hz - CARRIER_HZ) ** 2, 0) / starts.length;
    const values = starts.map((from) => amplitudeAt(from, hz));
    const steps = values.slice(1).map((value, n) => (value - values[n]!) ** 2);
    const scatter = steps.length > 2 ? steps.reduce((a, b) => a + b) / steps.length : Infinity;
    const resolution = COVERAGE * Math.sqrt(Math.min(floor, scatter) / 2);
    for (const [n, from] of starts.entries()) {
      yield {
        quantity,
        value: values[n]!,
        start: timeAt(part, from),
        end: timeAt(part, from + count),
        resolution,
        context,
      };
    }
  }
}

/** Analyses a record of the sense coils' bridge. Its carrier is all but cancelled, so no edge of the reader is measured. */
export function analyseSidebands(waveform: Waveform, options: SidebandOptions): Analysis {
  const inspection = inspect(waveform);
  const { kind, doubt, problems } = inspection;
  if (!kind) return emptyAnalysis(problems);
  if (kind !== 'carrier') return emptyAnalysis(['The record holds no 13.56 MHz signal, which the sidebands need.']);
  const { envelope, ranges } = envelopeOf(waveform, inspection);
  const frames = ranges.flatMap(([from, to]) =>
    demodulate(excerpt(envelope, from, to)).decoded.map(({ frame }) => frame),
  );
  const measured = inspection.ranges.flatMap(([from, to]) => [...sidebandsIn(excerpt(waveform, from, to), options)]);
  const { length, sampleRateHz } = SIDEBAND_WINDOWS[options.window];
  if (measured.length === 0) problems.push(`The record holds no subcarrier that is steady for ${length + 2} periods.`);
  if (!doubt && waveform.sampleInterval * sampleRateHz > 1.001) {
    problems.push(`The record is undersampled: the window of ${options.window} asks for ${formatRate(sampleRateHz)}.`);
  }
  const measurements = measurementsOf(measured.map((each) => ({ ...each, doubt })));
  return { ...emptyAnalysis(problems), kind, envelope, frames: nameFrames(frames), measurements };
}
