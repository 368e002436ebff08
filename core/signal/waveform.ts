/** Evenly spaced samples with their time base. */
export interface Waveform {
  name: string;
  /** Volts, or the file's own units where it has none. A gap in the record is NaN. */
  samples: Float32Array;
  /** Seconds. */
  sampleInterval: number;
  /** Time of the first sample, in seconds from the trigger. */
  startTime: number;
  /** The quadrature part of an IQ recording, of which `samples` is the in-phase part. */
  quadrature?: Float32Array;
  /** For a segmented record, the index at which each segment begins. Nothing is measured across a join. */
  segmentStarts?: readonly number[];
  /** The source itself reported an overload. */
  clipped?: boolean;
}

export function timeAt({ startTime, sampleInterval }: Waveform, index: number): number {
  return startTime + index * sampleInterval;
}

/** The fractional index of a time. */
export function indexAt({ startTime, sampleInterval }: Waveform, time: number): number {
  return (time - startTime) / sampleInterval;
}

/** The samples from index `from` up to `to`, not copied, with their own time base. */
export function excerpt(waveform: Waveform, from: number, to: number): Waveform {
  const { name, samples, sampleInterval } = waveform;
  return { name, samples: samples.subarray(from, to), sampleInterval, startTime: timeAt(waveform, from) };
}

/** The index ranges of the record's segments. With `atGaps`, they also break at every sample that is not finite. */
export function unbrokenRanges({ samples, segmentStarts = [] }: Waveform, atGaps: boolean): [number, number][] {
  const starts = [0, ...segmentStarts.filter((start) => start > 0)];
  const segments = starts.map((start, n): [number, number] => [start, starts[n + 1] ?? samples.length]);
  if (!atGaps) return segments;
  const ranges: [number, number][] = [];
  for (const [start, end] of segments) {
    let from = start;
    for (let index = start; index <= end; index++) {
      if (index < end && Number.isFinite(samples[index])) continue;
      if (index > from) ranges.push([from, index]);
      from = index + 1;
    }
  }
  return ranges;
}
