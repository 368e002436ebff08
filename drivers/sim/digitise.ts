import { noise, type Random } from '../../core/random.ts';

const HEADROOM = 1.4;
const NOISE_STEPS = 0.4;

/** What an 8-bit oscilloscope, ranged to suit, makes of `signal` × `peakVolts`. Works in place. */
export function digitise(signal: Float32Array, peakVolts: number, random: Random): Float32Array {
  const step = (HEADROOM * peakVolts) / 128;
  for (let index = 0; index < signal.length; index++) {
    const code = Math.round((signal[index]! * 128) / HEADROOM + NOISE_STEPS * noise(random));
    signal[index] = Math.max(-128, Math.min(127, code)) * step;
  }
  return signal;
}
