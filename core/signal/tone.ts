export interface Phasor {
  re: number;
  im: number;
}

export type DftWindow = 'rectangular' | 'bartlett';

/**
 * One bin of a DFT over `count` samples, scaled so that a sine reads as its peak value. The phase counts from sample 0
 * of the record, so a steady tone gives the same phasor in every window.
 */
export function toneAt(
  samples: Float32Array,
  from: number,
  count: number,
  cyclesPerSample: number,
  window: DftWindow,
): Phasor {
  const turnRe = Math.cos(2 * Math.PI * cyclesPerSample);
  const turnIm = -Math.sin(2 * Math.PI * cyclesPerSample);
  const phase = -2 * Math.PI * ((from * cyclesPerSample) % 1);
  const taper = window === 'bartlett' ? 2 / count : 0;
  let cos = Math.cos(phase);
  let sin = Math.sin(phase);
  let re = 0;
  let im = 0;
  let weights = 0;
  for (let index = 0; index < count; index++) {
    const weight = 1 - taper * Math.abs(index - (count - 1) / 2);
    const value = weight * samples[from + index]!;
    re += value * cos;
    im += value * sin;
    weights += weight;
    const next = cos * turnRe - sin * turnIm;
    sin = cos * turnIm + sin * turnRe;
    cos = next;
  }
  return { re: (2 * re) / weights, im: (2 * im) / weights };
}

/** The frequency of a steady tone near `guess`, in cycles a sample, from its phase over ever longer distances. */
export function frequencyOf(samples: Float32Array, guess: number): number {
  let frequency = guess;
  const longest = samples.length >> 1;
  for (let distance = Math.round(4 / guess); ; distance *= 4) {
    const count = Math.min(distance, longest);
    const first = toneAt(samples, 0, count, frequency, 'bartlett');
    const second = toneAt(samples, count, count, frequency, 'bartlett');
    const turn = Math.atan2(second.im * first.re - second.re * first.im, second.re * first.re + second.im * first.im);
    frequency += turn / (2 * Math.PI * count);
    if (count === longest) return frequency;
  }
}
