import type { ColumnSink } from './rows.ts';

/** A stretch of rows over which time does not start again. */
interface Segment {
  row: number;
  first: number;
  last: number;
}

/** A step in time, and the row (from 0) to which it leads. */
export interface Step {
  size: number;
  row: number;
}

/** Watches a column of times go by, and keeps only enough to tell whether they are evenly spaced. */
export class TimeColumn implements ColumnSink {
  count = 0;
  readonly segments: Segment[] = [];
  shortest: Step = { size: Infinity, row: 0 };
  longest: Step = { size: -Infinity, row: 0 };
  /** The first row that has no time. */
  missingRow?: number;
  /** One time from each block, to show a drift that no single step does. */
  readonly #marks: { row: number; time: number; segment: Segment }[] = [];

  add(times: Float64Array): void {
    if (times.length === 0) return;
    if (this.count === 0) this.segments.push({ row: 0, first: times[0]!, last: times[0]! });
    let previous = this.segments.at(-1)!.last;
    let shortest = this.shortest.size;
    let longest = this.longest.size;
    for (let index = this.count === 0 ? 1 : 0; index < times.length; index++) {
      const time = times[index]!;
      const step = time - previous;
      if (!(step >= shortest && step <= longest)) {
        this.#noteStep(previous, time, this.count + index);
        shortest = this.shortest.size;
        longest = this.longest.size;
      }
      previous = time;
    }
    const segment = this.segments.at(-1)!;
    segment.last = previous;
    for (let index = Math.max(0, segment.row - this.count); index < times.length; index += Math.ceil(times.length / 8))
      this.#marks.push({ row: this.count + index, time: times[index]!, segment });
    this.count += times.length;
  }

  #noteStep(previous: number, time: number, row: number): void {
    const segment = this.segments.at(-1)!;
    const size = time - previous;
    if (!Number.isFinite(size)) this.missingRow ??= row;
    else if (
      previous > segment.first &&
      row - segment.row > 2 &&
      time < segment.first + 0.25 * (previous - segment.first)
    ) {
      segment.last = previous;
      this.segments.push({ row, first: time, last: time });
    } else {
      if (size < this.shortest.size) this.shortest = { size, row };
      if (size > this.longest.size) this.longest = { size, row };
    }
  }

  get first(): number {
    return this.segments[0]!.first;
  }

  get largest(): number {
    return this.segments.reduce((most, { first, last }) => Math.max(most, Math.abs(first), Math.abs(last)), 0);
  }

  get meanStep(): number {
    return (
      this.segments.reduce((span, { first, last }) => span + (last - first), 0) / (this.count - this.segments.length)
    );
  }

  /** How far the times stray from an even grid of this step. */
  driftFrom(step: number): number {
    return this.#marks.reduce(
      (most, { row, time, segment }) => Math.max(most, Math.abs(time - segment.first - (row - segment.row) * step)),
      0,
    );
  }
}
