// Decides whether a column of times is an even time base, and says what is missing where it is not.
import type { Waveform } from '../../../core/signal/waveform.ts';
import { formatValue } from '../../../core/units.ts';
import { GIVE_SAMPLE_RATE } from '../capture-file.ts';
import type { Source } from '../source.ts';
import { roundingStep } from './cells.ts';
import type { TimeColumn } from './time-column.ts';

export type TimeBase = Pick<Waveform, 'sampleInterval' | 'startTime' | 'segmentStarts'>;

export interface TimeEvidence {
  times: TimeColumn;
  /** Some of the times as they were written. */
  cells: string[];
  /** Seconds in the column's unit. */
  factor: number;
  /** Seconds, from the header. */
  statedInterval?: number;
  /** Seconds, from the user. */
  givenInterval?: number;
}

/** The share of a step by which times may be off for no reason that the file shows. */
const JITTER = 0.02;
/** Beyond this share of a step, rounding could hide a missing row. */
const MAX_ROUNDING = 0.45;

/** Drops the noise that division leaves in the last digits. */
const tidy = (value: number): number => Number(value.toPrecision(12));

/** Undefined means that the times are uneven and the rows are to be resampled at the given interval. */
export function timeBaseOf(source: Source, evidence: TimeEvidence, notes: string[]): TimeBase | undefined {
  const { times, cells, factor, statedInterval, givenInterval } = evidence;
  const { shortest, longest, meanStep, segments, largest } = times;
  const seconds = (value: number): string =>
    Math.abs(value * factor) < 1e-10 && value !== 0
      ? `${(value * factor).toPrecision(3)} s`
      : formatValue(value * factor, 's');
  if (times.missingRow !== undefined) throw source.damaged(`row ${times.missingRow + 1} of its table has no time`);
  if (shortest.size < -JITTER * Math.abs(meanStep))
    throw source.error(
      `has times that run backwards at row ${shortest.row + 1} of its table. Sort the rows by time, or save the capture again`,
    );
  const timeBase = (sampleInterval: number): TimeBase => ({
    sampleInterval: tidy(sampleInterval),
    startTime: tidy(times.first * factor),
    ...(segments.length > 1 && { segmentStarts: segments.map(({ row }) => row) }),
  });

  // Many scopes work out their times in single precision.
  const rounding = 1.01 * roundingStep(cells, largest) + 2 ** -22 * largest;
  const allowance = rounding + JITTER * meanStep;
  const worst = longest.size - meanStep > meanStep - shortest.size ? longest : shortest;
  const stepError = Math.abs(worst.size - meanStep);
  // Times that never repeat are not rounded more coarsely than a step, however few digits they need.
  const hasHole = shortest.size > 0 && longest.size > 1.9 * shortest.size && meanStep < 1.05 * shortest.size;
  const isRegular = stepError <= allowance && times.driftFrom(meanStep) <= allowance && !hasHole;
  const statedFits =
    statedInterval !== undefined &&
    Math.abs(statedInterval / factor - meanStep) * (times.count - 1) <= allowance * segments.length;

  if (isRegular && meanStep > 0 && stepError < MAX_ROUNDING * meanStep)
    return timeBase(statedFits && stepError > JITTER * meanStep ? statedInterval : meanStep * factor);
  if (isRegular && givenInterval) {
    notes.push('The times are rounded too coarsely to use, so the rows are spaced at the given sample rate.');
    return timeBase(givenInterval);
  }
  if (isRegular && statedFits) {
    notes.push('The times are rounded too coarsely to use, so the rows are spaced at the interval in the header.');
    return timeBase(statedInterval);
  }
  if (isRegular) {
    const estimate =
      meanStep > 0 ? `; the first and last times suggest about ${formatValue(1 / (meanStep * factor), 'Hz')}` : '';
    throw source.error(`has times rounded too coarsely to tell its samples apart. ${GIVE_SAMPLE_RATE}${estimate}`);
  }
  if (givenInterval && segments.length === 1) return undefined;
  const where =
    stepError > JITTER * meanStep
      ? `the step to row ${worst.row + 1} of its table is ${seconds(worst.size)}, and the mean is ${seconds(meanStep)}`
      : `they drift by ${seconds(times.driftFrom(meanStep))}`;
  const remedy = segments.length === 1 ? `${GIVE_SAMPLE_RATE} to resample it` : 'Save the capture again';
  throw source.error(`has uneven time steps: ${where}. ${remedy}`);
}
