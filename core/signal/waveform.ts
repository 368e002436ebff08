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
