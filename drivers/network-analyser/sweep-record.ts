import { InstrumentError } from '../../core/errors.ts';
import type { SweepRecord } from '../../core/evidence.ts';

const RANGE_TOLERANCE = 0.01;

/** `pairs` are real and imaginary parts in turn. Refuses a sweep that is not the one asked for. */
export function sweepRecord(
  asked: { startHz: number; stopHz: number },
  frequencyHz: number[],
  pairs: number[],
): SweepRecord {
  if (frequencyHz.length < 2 || pairs.length !== 2 * frequencyHz.length)
    throw new InstrumentError(`The analyser sent ${frequencyHz.length} frequencies and ${pairs.length / 2} values.`);
  if (!pairs.every((part) => Math.abs(part) < 10)) throw new InstrumentError('The analyser’s sweep holds an overload.');
  const isNear = (got: number, wanted: number): boolean => Math.abs(got / wanted - 1) <= RANGE_TOLERANCE;
  if (!isNear(frequencyHz[0]!, asked.startHz) || !isNear(frequencyHz.at(-1)!, asked.stopHz))
    throw new InstrumentError('The analyser swept another range than it was asked to.');
  const part = (offset: number): number[] => frequencyHz.map((_, index) => pairs[2 * index + offset]!);
  return {
    kind: 'sweep',
    origin: 'instrument',
    frequencyHz,
    s11Real: part(0),
    s11Imaginary: part(1),
    referenceOhms: 50,
  };
}
