// What the readers of logic analysers' files share. A channel is kept as the times of its edges.
import type { LogicChannel, LogicRecord } from '../capture-file.ts';
import type { Source } from '../source.ts';

export const MAX_LOGIC_CHANNELS = 64;
/** Over all the channels of a file. */
export const MAX_EDGES = 150e6;
const INTERVALS_SURVEYED = 20_000;

/** Collects the edges of a file's channels. */
export class EdgeCollector {
  readonly #source: Source;
  readonly #channels: { name: string; level?: boolean; startsHigh: boolean; times: Float64Array; count: number }[];
  #total = 0;

  constructor(source: Source, names: readonly string[]) {
    if (names.length > MAX_LOGIC_CHANNELS)
      throw source.error(`has more than the limit of ${MAX_LOGIC_CHANNELS} logic channels`);
    this.#source = source;
    this.#channels = names.map((name) => ({ name, startsHigh: false, times: new Float64Array(64), count: 0 }));
  }

  /** A channel's first level holds from the start of the record. */
  set(index: number, level: boolean, time: number): void {
    const channel = this.#channels[index]!;
    if (channel.level === level) return;
    const isFirst = channel.level === undefined;
    channel.level = level;
    if (isFirst) {
      channel.startsHigh = level;
      return;
    }
    if (++this.#total > MAX_EDGES)
      throw this.#source.error(`holds more than the limit of ${MAX_EDGES / 1e6} million edges`);
    if (channel.count === channel.times.length) {
      const larger = new Float64Array(2 * channel.count);
      larger.set(channel.times);
      channel.times = larger;
    }
    channel.times[channel.count++] = time;
  }

  finish(): LogicChannel[] {
    return this.#channels.map(({ name, startsHigh, times, count }) => ({
      name,
      startsHigh,
      edges: times.subarray(0, count),
    }));
  }
}

/**
 * For a list of changes, which does not state its sample rate: the least difference between the lengths of its pulses.
 * That errs on the coarse side. `grain` is the step in which times are written.
 */
export function sampleIntervalOf(channels: readonly LogicChannel[], grain: number): number {
  const lengths = channels
    .flatMap(({ edges }) =>
      Array.from(edges.subarray(1, INTERVALS_SURVEYED), (time, index) => Math.round((time - edges[index]!) / grain)),
    )
    .sort((a, b) => a - b);
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  const common = lengths.reduce(divisor, 0);
  if (common !== 1) return grain * (common || 1);
  // Rounding to the grain spreads each length over two neighbours, and no more.
  const distinct = [...new Set(lengths)];
  if (distinct.some((length, index) => distinct[index + 2] === length + 2)) return grain;
  const steps = distinct.map((length, index) => length - (distinct[index - 1] ?? 0)).filter((step) => step > 1);
  return grain * (steps.reduce((a, b) => Math.min(a, b), steps[0] ?? 0) + 1);
}

/** `given` is the user's sample rate. */
export function listedRecord(
  channels: LogicChannel[],
  [start, end]: [number, number],
  grain: number,
  givenHz?: number,
): { logic: LogicRecord; notes: string[] } {
  const sampleInterval = givenHz ? 1 / givenHz : sampleIntervalOf(channels, grain);
  const notes = givenHz
    ? []
    : [
        'The file lists changes and no sample rate, so that is estimated. Give it if you know it (--sample-rate on the command line).',
      ];
  return { logic: { channels, sampleInterval, start, end }, notes };
}
