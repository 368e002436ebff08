import { InputError } from '../errors.ts';
import { periods } from '../iso14443/constants.ts';
import { hilbertEnvelope } from '../signal/envelope.ts';
import type { Waveform } from '../signal/waveform.ts';
import { inspect, magnitudesOf } from './envelope-of.ts';

/** The unfiltered envelope of ICAO part 4, Annex D: one value for each sample, and NaN in a gap. */
export function plainEnvelope(waveform: Waveform): { envelope: Waveform; problems: string[] } {
  const { kind, ranges, problems } = inspect(waveform);
  const { samples, quadrature, sampleInterval, startTime } = waveform;
  if (!kind) throw new InputError(problems.join(' '));
  if (kind === 'envelope') throw new InputError('The record holds no 13.56 MHz signal. It may be an envelope already.');
  const values = quadrature ? magnitudesOf(samples, quadrature) : new Float32Array(samples.length).fill(Number.NaN);
  for (const [from, to] of quadrature ? [] : ranges) {
    hilbertEnvelope(samples.subarray(from, to), periods(1) / sampleInterval, values.subarray(from, to));
  }
  return { envelope: { name: 'Envelope', samples: values, sampleInterval, startTime }, problems };
}
