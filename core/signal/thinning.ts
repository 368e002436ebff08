// For plots only: a long record as the least and the greatest value of each column, so that no spike is lost.
import { indexAt, timeAt, type Waveform } from './waveform.ts';

const BLOCK = 256;

export interface Thinned {
  x: number[];
  y: number[];
  /** Every sample is there. */
  whole: boolean;
}

/** Leaves out gaps. With nothing else, the least value is greater than the greatest. */
function extremesOf(samples: Float32Array, from: number, to: number): [least: number, greatest: number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let index = from; index < to; index++) {
    const value = samples[index]!;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}

/** Keeps the extremes of each block, so that any view of any record takes a few milliseconds. */
export class Thinner {
  readonly #waveform: Waveform;
  readonly #extremes: Float32Array;

  constructor(waveform: Waveform) {
    const { samples } = waveform;
    this.#waveform = waveform;
    this.#extremes = new Float32Array(2 * Math.ceil(samples.length / BLOCK));
    for (let from = 0; from < samples.length; from += BLOCK) {
      const [least, greatest] = extremesOf(samples, from, Math.min(samples.length, from + BLOCK));
      this.#extremes[(2 * from) / BLOCK] = least <= greatest ? least : Number.NaN;
      this.#extremes[(2 * from) / BLOCK + 1] = least <= greatest ? greatest : Number.NaN;
    }
  }

  /** At most about two points for each column, between two times. A gap is NaN. */
  between(start: number, end: number, columns: number): Thinned {
    const waveform = this.#waveform;
    const { samples } = waveform;
    const first = Math.max(0, Math.floor(indexAt(waveform, start)));
    const last = Math.min(samples.length, Math.ceil(indexAt(waveform, end)) + 1);
    if (last - first <= 2 * columns) {
      const y = Array.from(samples.subarray(first, Math.max(first, last)));
      return { x: y.map((_, n) => timeAt(waveform, first + n)), y, whole: true };
    }
    const unit = (last - first) / columns >= 4 * BLOCK ? BLOCK : 1;
    const width = unit * Math.ceil((last - first) / columns / unit);
    const thinned: Thinned = { x: [], y: [], whole: false };
    for (let from = first - (first % width); from < last; from += width) {
      const to = Math.min(samples.length, from + width);
      const extremes =
        unit === 1
          ? extremesOf(samples, from, to)
          : extremesOf(this.#extremes, (2 * from) / BLOCK, 2 * Math.ceil(to / BLOCK));
      const time = timeAt(waveform, (from + to - 1) / 2);
      thinned.x.push(time, time);
      thinned.y.push(...(extremes[0] <= extremes[1] ? extremes : [Number.NaN, Number.NaN]));
    }
    return thinned;
  }
}
