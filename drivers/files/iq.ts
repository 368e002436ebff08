import { CARRIER_HZ } from '../../core/iso14443/constants.ts';
import type { Waveform } from '../../core/signal/waveform.ts';

/** Two channels of a carrier swing together through zero. The magnitude of I and Q holds steady from sample to sample. */
export function looksLikeIq(first: Waveform, second: Waveform): boolean {
  if (first.sampleInterval > 1 / (2 * CARRIER_HZ)) return true;
  const magnitudeAt = (index: number): number => Math.hypot(first.samples[index]!, second.samples[index]!);
  const lag = Math.max(1, Math.round(1 / (4 * CARRIER_HZ * first.sampleInterval)));
  const step = 1 + 2 * Math.floor(first.samples.length / 8192);
  let [level, change] = [0, 0];
  for (let index = lag; index < first.samples.length; index += step) {
    level += magnitudeAt(index);
    change += Math.abs(magnitudeAt(index) - magnitudeAt(index - lag));
  }
  return change < 0.15 * level;
}

export function joinIq(inPhase: Waveform, quadrature: Waveform): Waveform {
  return { ...inPhase, name: 'IQ', quadrature: quadrature.samples, ...(quadrature.clipped && { clipped: true }) };
}
