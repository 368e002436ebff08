import { type Samples, tameOverloads } from '../samples.ts';
import type { Source } from '../source.ts';
import type { ColumnSink } from './rows.ts';

/** Gathers a column of readings, in volts. */
export class SampleColumn implements ColumnSink {
  count = 0;
  #samples: Float32Array;
  readonly #source: Source;
  readonly #factor: number;

  constructor(source: Source, expectedRows: number, factor: number) {
    this.#source = source;
    this.#factor = factor;
    this.#samples = new Float32Array(expectedRows);
  }

  add(values: Float64Array): void {
    this.#source.reserve(values.length);
    if (this.count + values.length > this.#samples.length) {
      const larger = new Float32Array(Math.ceil(1.25 * (this.count + values.length)));
      larger.set(this.#samples);
      this.#samples = larger;
    }
    const factor = this.#factor;
    if (factor !== 1) for (let index = 0; index < values.length; index++) values[index]! *= factor;
    this.#samples.set(values, this.count);
    this.count += values.length;
  }

  finish(overloaded: boolean): Samples {
    const samples = this.#samples.subarray(0, this.count);
    if (!overloaded) return { samples };
    tameOverloads(samples);
    return { samples, clipped: true };
  }
}
