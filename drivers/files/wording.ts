// What several readers say, said once.
import type { Source } from './source.ts';

export const PEAK_DETECT_NOTE =
  'This is a peak-detect record of minima and maxima, not of samples. Capture in the normal mode to measure edges.';

export function spectrumError(source: Source): Error {
  return source.error(
    'holds a spectrum or a histogram, not a waveform. Save a channel against time, or a sweep as Touchstone .s1p',
  );
}

/** A note for a channel whose unit is known not to be the volt. */
export function unitNotes(channel: string, unit: string): string[] {
  return /^(v|volts?|unknown|\?|)$/i.test(unit) ? [] : [`Channel ${channel} is in ${unit.slice(0, 20)}, not in volts.`];
}
