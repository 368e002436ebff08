// Tells what a record holds, finds its envelope, and names what is wrong with it.
import { CARRIER_HZ, periods, SUBCARRIER_HZ } from '../iso14443/constants.ts';
import { bandEnvelope, type Progress } from '../signal/envelope.ts';
import { isClipped, powerShare, type Survey, survey } from '../signal/survey.ts';
import { unbrokenRanges, type Waveform } from '../signal/waveform.ts';
import { formatRate, formatValue } from '../units.ts';

/** ICAO part 4, Annex D. */
export const LEAST_CARRIER_RATE_HZ = 100e6;
/** Our own figure: about two values for each carrier period. */
const LEAST_ENVELOPE_RATE_HZ = 25e6;
/** Below these, not even frames can be read. */
const LEAST_SAMPLES_PER_CYCLE = 2.3;
const LEAST_DECODABLE_RATE_HZ = 2.3 * SUBCARRIER_HZ;
const LEAST_CYCLES = 32;
/** Cycles at either end that the transform distorts. */
const DISTORTED_CYCLES = 4;
const CARRIER_BAND = 0.08;
/** An envelope goes below zero only by its noise and offset. */
const MOST_NEGATIVE_SHARE = 0.2;
/** A time base is not exact, so 100 MS/s may read as a little less. */
const RATE_TOLERANCE = 0.999;

export type SignalKind = 'carrier' | 'envelope' | 'iq';

export interface Inspection {
  /** Absent when nothing can be made of the record. */
  kind?: SignalKind;
  /** Index ranges without a gap or a join, long enough to work on. */
  ranges: [from: number, to: number][];
  /** Why amplitudes and edges support no verdict. */
  doubt?: string;
  problems: string[];
}

function kindOf(waveform: Waveform, seen: Survey): SignalKind | { problem: string } {
  const { samples, sampleInterval, quadrature } = waveform;
  const rate = formatRate(1 / sampleInterval);
  if (samples.length === 0) return { problem: 'The record is empty.' };
  if (samples.length * sampleInterval < periods(LEAST_CYCLES)) {
    return { problem: `The record is too short: it lasts ${formatValue(samples.length * sampleInterval, 's')}.` };
  }
  if (seen.blocks.length === 0) return { problem: 'Too many samples of the record are missing.' };
  if (seen.max === seen.min && !quadrature) return { problem: 'The record is flat: it holds no 13.56 MHz signal.' };
  const cycles = CARRIER_HZ * sampleInterval;
  const showsCarrier = cycles < 1 / LEAST_SAMPLES_PER_CYCLE;
  const band = [cycles * (1 - CARRIER_BAND), cycles * (1 + CARRIER_BAND)] as const;
  if (!quadrature && showsCarrier && powerShare(samples, seen, ...band) > 0.4) return 'carrier';
  const isOneSided = quadrature || seen.min > -MOST_NEGATIVE_SHARE * seen.max;
  if (isOneSided && sampleInterval < 1 / LEAST_DECODABLE_RATE_HZ) return quadrature ? 'iq' : 'envelope';
  if (showsCarrier) return { problem: 'The record holds no 13.56 MHz signal. Check the channel and the time base.' };
  const needed = formatRate(LEAST_CARRIER_RATE_HZ);
  return {
    problem: `The record is undersampled: ${rate} cannot show a 13.56 MHz signal. Capture at ${needed} or more.`,
  };
}

export function inspect(waveform: Waveform): Inspection {
  const { samples, sampleInterval } = waveform;
  const seen = survey(samples);
  const kind = kindOf(waveform, seen);
  if (typeof kind !== 'string') return { ranges: [], problems: [kind.problem] };

  const inspection: Inspection = {
    kind,
    ranges: unbrokenRanges(waveform, seen.hasGaps).filter(
      ([from, to]) => (to - from) * sampleInterval >= periods(LEAST_CYCLES),
    ),
    problems: seen.hasGaps ? ['Some samples of the record are missing.'] : [],
  };
  const leastRateHz = kind === 'carrier' ? LEAST_CARRIER_RATE_HZ : LEAST_ENVELOPE_RATE_HZ;
  if (sampleInterval * leastRateHz * RATE_TOLERANCE > 1) {
    inspection.doubt = 'the record is undersampled';
    inspection.problems.push(
      `The record is undersampled: it has ${formatRate(1 / sampleInterval)}, and edges need ${formatRate(leastRateHz)}.`,
    );
  }
  // An envelope dwells on its upper level, so only its source can tell whether that is a rail.
  const pilesUp = kind === 'carrier' && (isClipped(samples, seen, 'max') || isClipped(samples, seen, 'min'));
  if (waveform.clipped || pilesUp) {
    inspection.doubt = 'the record is clipped';
    inspection.problems.push('The record is clipped. Capture it again with a wider vertical range.');
  }
  return inspection;
}

export function magnitudesOf(inPhase: Float32Array, quadrature: Float32Array): Float32Array {
  return inPhase.map((re, index) => Math.sqrt(re * re + quadrature[index]! ** 2));
}

/** The envelope, and the inspection's ranges as indices into it. It is NaN between them. */
export function envelopeOf(
  waveform: Waveform,
  { kind, ranges }: Inspection,
  onProgress?: Progress,
): { envelope: Waveform; ranges: Inspection['ranges'] } {
  const { samples, sampleInterval, startTime, quadrature } = waveform;
  const base = { name: 'Envelope', startTime, sampleInterval };
  if (kind !== 'carrier') {
    return { envelope: { ...base, samples: quadrature ? magnitudesOf(samples, quadrature) : samples }, ranges };
  }
  const samplesPerCycle = periods(1) / sampleInterval;
  const decimation = 2 ** Math.max(0, Math.floor(Math.log2(samplesPerCycle / 3)));
  const distorted = Math.ceil((DISTORTED_CYCLES * samplesPerCycle) / decimation);
  const values = new Float32Array(Math.ceil(samples.length / decimation));
  let done = 0;
  const sound = ranges.map(([from, to]): [number, number] => {
    const [first, end] = [Math.ceil(from / decimation), Math.floor(to / decimation)];
    const report = (share: number): void => onProgress?.((from + share * (to - from)) / samples.length);
    bandEnvelope(
      samples.subarray(first * decimation, to),
      { samplesPerCycle, decimation },
      values.subarray(first, end),
      report,
    );
    values.fill(Number.NaN, done, first + distorted);
    done = end - distorted;
    return [first + distorted, done];
  });
  values.fill(Number.NaN, done);
  return { envelope: { ...base, samples: values, sampleInterval: sampleInterval * decimation }, ranges: sound };
}
