import type { Interval } from '../line-code.ts';

export interface Levels {
  high: number;
  low: number;
  /** Values are averaged over this many first. */
  smoothing?: number;
  /** Both levels follow a drifting signal. */
  follow?: boolean;
}

/** Shares of the swing. */
const HYSTERESIS = 0.08;
const SETTLED = 0.3;
const FOLLOW_RATE = 1 / 96;

/** Finds, one after another, the intervals in which a two-level signal is low. It starts on the high level. */
export class Slicer {
  readonly #values: Float32Array;
  readonly #width: number;
  readonly #swing: number;
  readonly #followRate: number;
  /** The first value of the window. `#middle` and `#swing` are scaled like the window's sum. */
  #index: number;
  #middle: number;
  #staysLow = false;

  constructor(values: Float32Array, from: number, { high, low, smoothing = 1, follow = false }: Levels) {
    this.#values = values;
    this.#width = smoothing | 0;
    this.#swing = (high - low) * smoothing;
    this.#middle = ((high + low) / 2) * smoothing;
    this.#followRate = follow ? FOLLOW_RATE : 0;
    this.#index = Math.max(0, Math.round(from - smoothing / 2)) | 0;
  }

  /** The next low that starts before `until`. Its end is Infinity if it outlasts the record, or `longest`; no other follows then. */
  nextLow(until: number, longest: number): Interval | undefined {
    const start = this.#staysLow ? Infinity : this.#leave(1, until);
    if (start === Infinity) return undefined;
    const end = this.#leave(-1, start + longest);
    this.#staysLow = end === Infinity;
    return { start, end };
  }

  /** Where the signal crosses the middle as it leaves the high (1) or low (−1) level. */
  #leave(side: 1 | -1, until: number): number {
    const values = this.#values;
    const width = this.#width;
    const swing = this.#swing;
    const followRate = this.#followRate;
    const last = Math.min(values.length - width - 1, Math.ceil(until)) | 0;
    let index = this.#index;
    let middle = this.#middle;
    let sum = 0;
    for (let offset = 0; offset < width; offset++) sum += values[index + offset] ?? 0;
    let before = side * (sum - middle);
    let crossed = index;
    while (index <= last && before >= -HYSTERESIS * swing) {
      sum += values[index + width]! - values[index]!;
      const now = side * (sum - middle);
      if (before >= 0 && now < 0) crossed = index + before / (before - now);
      const drift = now - swing / 2;
      if (followRate > 0 && Math.abs(drift) < SETTLED * swing) middle += side * drift * followRate;
      before = now;
      index++;
    }
    this.#index = index;
    this.#middle = middle;
    return before < -HYSTERESIS * swing ? crossed + (width - 1) / 2 : Infinity;
  }
}
