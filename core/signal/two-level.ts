// A signal that switches between two levels: its edges, and where it has settled.
import { crossing } from './crossings.ts';
import { meanOf } from './statistics.ts';
import { indexAt, timeAt, type Waveform } from './waveform.ts';

/** The part of a state, from its first edge to its second, in which it counts as settled. */
const SETTLED = [0.4, 0.8] as const;
const HYSTERESIS = 0.15;

export interface Switching {
  /** Whether it starts high. */
  startsHigh: boolean;
  /** Seconds, at which it crosses the middle. They alternate. */
  edges: Float64Array;
}

export interface State {
  high: boolean;
  start: number;
  end: number;
  /** The record cuts it short. */
  cut: boolean;
}

export function rangeOf(samples: Float32Array): [least: number, greatest: number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let index = 0; index < samples.length; index++) {
    const value = samples[index]!;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}

/** An edge counts once the signal has gone well beyond the middle of `low` and `high`. */
export function switchingOf(waveform: Waveform, low: number, high: number): Switching {
  const { samples } = waveform;
  const middle = (low + high) / 2;
  const margin = HYSTERESIS * (high - low);
  const startsHigh = samples[0]! > middle;
  const edges: number[] = [];
  let side = startsHigh ? 1 : -1;
  for (let index = 1, last = 0; index < samples.length; index++) {
    const distance = side * (samples[index]! - middle);
    if (distance >= 0) last = index;
    else if (distance < -margin) {
      edges.push(timeAt(waveform, last + ((middle - samples[last]!) / (samples[last + 1]! - samples[last]!) || 0)));
      side = -side;
      last = index;
    }
  }
  return { startsHigh, edges: Float64Array.from(edges) };
}

/** The times of the rising edges, or of the falling ones. */
export function edgesTowards({ startsHigh, edges }: Switching, high: boolean): number[] {
  return [...edges].filter((_, index) => (index % 2 === 0) === (startsHigh !== high));
}

export function statesOf(waveform: Waveform, { startsHigh, edges }: Switching): State[] {
  const bounds = [waveform.startTime, ...edges, timeAt(waveform, waveform.samples.length - 1)];
  return bounds.slice(1).map((end, index) => ({
    high: (index % 2 === 0) === startsHigh,
    start: bounds[index]!,
    end,
    cut: index === 0 || index === edges.length,
  }));
}

/** The mean of any channel on the same time base, while the state has settled. */
export function settledIn(waveform: Waveform, { start, end }: Pick<State, 'start' | 'end'>): number {
  const [from = 0, to = 0] = SETTLED.map((share) => Math.round(indexAt(waveform, start + share * (end - start))));
  return from < 0 || to >= waveform.samples.length ? Number.NaN : meanOf(waveform.samples, from, to + 1);
}

/** Seconds from 10 % to 90 % of the way between two neighbouring states. */
export function edgeTimeBetween(waveform: Waveform, before: State, after: State): number {
  const [from, to] = [settledIn(waveform, before), settledIn(waveform, after)];
  const side = after.high ? 1 : -1;
  const [first, edge, last] = [before.start, after.start, after.end].map((time) => indexAt(waveform, time)) as [
    number,
    number,
    number,
  ];
  const begins = crossing(waveform.samples, edge, first, from + 0.1 * (to - from), side === 1 ? -1 : 1);
  const ends = crossing(waveform.samples, edge, last, from + 0.9 * (to - from), side);
  return (ends - begins) * waveform.sampleInterval;
}
