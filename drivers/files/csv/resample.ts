import type { ColumnSink } from './rows.ts';

/** A step this many times the usual one is a hole in the record, and no line is drawn across it. */
const HOLE_STEPS = 5;

/** Keeps a whole column, which only resampling needs. */
export class KeptColumn implements ColumnSink {
  readonly values: Float64Array;
  #count = 0;

  constructor(rows: number) {
    this.values = new Float64Array(rows);
  }

  add(values: Float64Array): void {
    this.values.set(values, this.#count);
    this.#count += values.length;
  }
}

/** Interpolates `count` evenly spaced samples along straight lines between the rows. */
export function resample(times: Float64Array, values: Float32Array, step: number, count: number): Float32Array {
  const first = times[0]!;
  const longest = HOLE_STEPS * Math.max(step, (times.at(-1)! - first) / (times.length - 1));
  const samples = new Float32Array(count);
  for (let index = 0, row = 1; index < count; index++) {
    const time = first + index * step;
    while (row < times.length - 1 && times[row]! < time) row++;
    const span = times[row]! - times[row - 1]!;
    const share = span > 0 ? (time - times[row - 1]!) / span : 1;
    const inHole = span > longest && Math.min(share, 1 - share) * span > step / 2;
    samples[index] = inHole ? Number.NaN : values[row - 1]! + share * (values[row]! - values[row - 1]!);
  }
  return samples;
}
