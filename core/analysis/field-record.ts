// From a recording of many seconds to the times at which the field was on, and the frames sent meanwhile.
import { InputError } from '../errors.ts';
import type { FieldRecord, Trace } from '../evidence.ts';
import type { Interval } from '../iso14443/line-code.ts';
import { subcarrierPeriods } from '../iso14443/transmission.ts';
import { extremeOf, meanOf, noiseOf, upperLevelOf } from '../signal/statistics.ts';
import { excerpt, indexAt, timeAt, type Waveform } from '../signal/waveform.ts';
import { formatRate } from '../units.ts';
import { analyseWaveform } from './analyse-waveform.ts';
import { magnitudesOf } from './envelope-of.ts';

export type FieldTrace = Pick<Trace, 'frames' | 'end' | 'resolution' | 'doubt'> & { field: FieldRecord };

/** Seconds over which the level is averaged. */
const BLOCK = 20e-6;
/** A carrier, even an aliased one, needs this many samples to show its amplitude. */
const CARRIER_SAMPLES = 32;
/** Shorter gaps are modulation, and shorter bursts are interference. */
const SHORTEST = 100e-6;
/** The field on is at least this many times the level with it off. A card's modulation can triple a probe's signal. */
const LEAST_CONTRAST = 6;
/** A reader's modulation takes at least 13 % off the envelope. */
const LEAST_DIP = 0.06;
const NOISE_DEVIATIONS = 6;
/** They stand in an attempt's row. */
export const MAX_SWITCHINGS = 1000;
const MAX_FRAMES = 5000;

/** The mean size of the signal in each block of `size` samples. */
function levelsOf(samples: Float32Array, size: number, swings: boolean): Float32Array {
  return Float32Array.from({ length: Math.floor(samples.length / size) }, (_, block) => {
    const [from, to] = [block * size, (block + 1) * size];
    const mean = meanOf(samples, from, to);
    if (!swings) return mean;
    let sum = 0;
    for (let index = from; index < to; index++) sum += Math.abs(samples[index]! - mean);
    return sum / size;
  });
}

/** The lowest and highest level that last for `count` blocks, as neither a pause nor a spike does. */
function lastingRange(levels: Float32Array, count: number): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let from = 0; from + count <= levels.length; from += count) {
    let [least, most] = [Infinity, -Infinity];
    for (let index = from; index < from + count; index++) {
      least = Math.min(least, levels[index]!);
      most = Math.max(most, levels[index]!);
    }
    if (most < low) low = most;
    if (least > high) high = least;
  }
  return [low, high];
}

/** In blocks. */
function runsAbove(levels: Float32Array, threshold: number, shortest: number): Interval[] {
  const runs: Interval[] = [];
  for (let index = 0; index < levels.length; index++) {
    if (!(levels[index]! > threshold)) continue;
    const last = runs.at(-1);
    if (last && index - last.end < shortest) last.end = index + 1;
    else runs.push({ start: index, end: index + 1 });
  }
  return runs.filter(({ start, end }) => end - start >= shortest);
}

function switchingsOf(waveform: Waveform): FieldRecord & { hasGaps: boolean } {
  const { samples, sampleInterval, startTime } = waveform;
  const blockOf = (least: number): number => Math.max(least, Math.round(BLOCK / sampleInterval));
  const means = levelsOf(samples, blockOf(CARRIER_SAMPLES), false);
  const amplitudes = levelsOf(samples, blockOf(CARRIER_SAMPLES), true);
  const stepIn = (levels: Float32Array): number => lastingRange(levels, 5).reduce((low, high) => high - low);
  // A carrier shows in how far the samples swing, an envelope in where they lie.
  const swings = stepIn(amplitudes) > Math.max(0, stepIn(means));
  const size = blockOf(swings ? CARRIER_SAMPLES : 1);
  const levels = swings ? amplitudes : size === blockOf(CARRIER_SAMPLES) ? means : levelsOf(samples, size, false);

  const shortest = Math.ceil(SHORTEST / (size * sampleInterval));
  const [low, high] = lastingRange(levels, Math.max(3, shortest));
  if (!(high > LEAST_CONTRAST * Math.abs(low))) {
    throw new InputError(
      'The recording shows no field that goes on and off. Check the channel, and that no field reads as about zero.',
    );
  }
  const timeOf = (block: number): number => timeAt(waveform, block * size);
  const on = runsAbove(levels, low + (high - low) / 4, shortest);
  if (on.length > MAX_SWITCHINGS)
    throw new InputError(`The field comes on ${on.length} times, and a step takes at most ${MAX_SWITCHINGS}.`);
  return {
    start: startTime,
    end: timeOf(levels.length),
    on: on.map(({ start, end }) => ({ start: timeOf(start), end: timeOf(end) })),
    resolution: size * sampleInterval,
    hasGaps: levels.some(Number.isNaN),
  };
}

/** In so long a stretch of plain field, the decoder takes some noise for a card's faint subcarrier. */
function deepOnes(undecoded: readonly Interval[], envelope: Waveform): Interval[] {
  if (undecoded.length === 0) return [];
  const { samples } = envelope;
  const finite = samples.filter(Number.isFinite);
  const level = upperLevelOf(finite);
  const floor = level - Math.max(LEAST_DIP * level, NOISE_DEVIATIONS * noiseOf(finite, 4));
  return undecoded.filter(
    ({ start, end }) => samples[extremeOf(samples, indexAt(envelope, start), indexAt(envelope, end) + 1, -1)]! < floor,
  );
}

export function fieldTraceOf(recording: Waveform): FieldTrace {
  const { quadrature, segmentStarts = [], ...rest } = recording;
  const waveform = quadrature ? { ...rest, samples: magnitudesOf(rest.samples, quadrature) } : rest;
  const { hasGaps, ...field } = switchingsOf(waveform);
  // The switching itself would read as modulation.
  const margin = field.resolution;
  const analyses = field.on.flatMap(({ start, end }) => {
    const [from, to] = [Math.ceil(indexAt(waveform, start + margin)), Math.floor(indexAt(waveform, end - margin))];
    if (to <= from) return [];
    const { kind, envelope, frames, undecoded } = analyseWaveform(excerpt(waveform, from, to));
    // No card is near, so what reads as a card's frame is some other code of the device's.
    const other = [...undecoded, ...frames.filter(({ direction }) => direction === 'picc')].map(({ start, end }) => ({
      start,
      end,
    }));
    return [
      {
        kind,
        frames: frames.filter(({ direction }) => direction === 'pcd'),
        undecoded: envelope ? deepOnes(other, envelope) : [],
      },
    ];
  });
  const frames = analyses.flatMap((each) => each.frames);
  if (frames.length > MAX_FRAMES)
    throw new InputError(`The file holds ${frames.length} frames, and a step takes at most ${MAX_FRAMES}.`);
  const blind = `a recording of this kind at ${formatRate(1 / waveform.sampleInterval)} shows no modulation`;
  return {
    frames: frames.map(({ name: _name, explanation: _explanation, crcOk: _crcOk, ...frame }) => frame),
    end: field.end,
    resolution: subcarrierPeriods(1) + 2 * waveform.sampleInterval,
    field: {
      ...field,
      undecoded: analyses.flatMap(({ undecoded }) => undecoded),
      ...(!analyses.some(({ kind }) => kind) && { blind }),
    },
    ...((hasGaps || segmentStarts.length > 1) && { doubt: 'the recording has gaps' }),
  };
}
