import type { Switching } from '../../signal/two-level.ts';

/** Turns seconds into cycles of CLK, so that a clock that changes or stops does not matter. */
export type CycleCount = (seconds: number) => number;

/** How many of the ascending times lie before this one. */
export function countBefore(times: ArrayLike<number>, time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle]! < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Only edges of one kind are used, as the duty cycle need not be a half. */
export function cyclesOf({ edges }: Switching): CycleCount {
  return (seconds) => {
    const before = countBefore(edges, seconds);
    if (before === 0) return 0;
    const cycle = (before - 1) >> 1;
    const [from, to = Infinity] = [edges[2 * cycle]!, edges[2 * cycle + 2]];
    return cycle + (seconds - from) / (to - from);
  };
}
