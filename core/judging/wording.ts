// A judged measurement in words, the same in the window, the report and the terminal.
import { displayScale, formatValue } from '../units.ts';
import { formatLimit, type LimitStatus } from './limit.ts';
import type { JudgedMeasurement } from './measurement.ts';

export interface MeasurementText {
  value: string;
  limit: string;
  margin: string;
  /** "± 0.05 µs" */
  uncertainty?: string;
  /** Set when the limit is not confirmed. */
  flag?: string;
}

const FLAGS: Partial<Record<LimitStatus, string>> = {
  recalled: 'recalled, not checked against the standard',
  assumed: 'assumed, as the standard gives no figure',
  unknown: 'not known',
  example: 'an example of the simulated bench, not the standard’s figure',
};

export function measurementText({ unit, worst, limit }: JudgedMeasurement): MeasurementText {
  const scale = displayScale(
    unit,
    Math.max(...[worst?.value, limit?.min, limit?.max].map((value) => Math.abs(value ?? 0))),
  );
  // Faults that are counted have no margin to speak of.
  const allowsNone = unit === 'count' && limit?.max === 0 && limit.min === undefined;
  const margin = allowsNone ? undefined : worst?.margin;
  return {
    value: worst ? formatValue(worst.value, unit, scale) : '–',
    limit: allowsNone ? 'None' : limit ? formatLimit(limit, unit, scale) : '–',
    margin: margin === undefined ? '–' : `${margin > 0 ? '+' : ''}${formatValue(margin, unit, scale)}`,
    uncertainty:
      worst?.uncertainty === undefined
        ? undefined
        : `± ${formatValue(Number(worst.uncertainty.toPrecision(2)), unit, scale)}`,
    flag: limit && FLAGS[limit.status],
  };
}
