// Ranges are sample indices, `from` included and `to` not. They may be fractional, and may reach beyond the record.

const MOST_PROBES = 2048;

export function meanOf(samples: Float32Array, from = 0, to = samples.length): number {
  const first = Math.max(0, Math.round(from));
  const end = Math.min(samples.length, Math.round(to));
  let sum = 0;
  for (let index = first; index < end; index++) sum += samples[index]!;
  return end > first ? sum / (end - first) : Number.NaN;
}

/** The index of the greatest (`sign` 1) or least (−1) sample. */
export function extremeOf(samples: Float32Array, from: number, to: number, sign: 1 | -1): number {
  const end = Math.min(samples.length, to);
  let best = Math.min(samples.length - 1, Math.max(0, Math.round(from)));
  for (let index = best + 1; index < end; index++) if (sign * samples[index]! > sign * samples[best]!) best = index;
  return best;
}

/** Up to a few thousand indices below `count`, spread so that no periodic signal keeps step with them. */
function probesOf(count: number): number[] {
  const length = Math.max(0, Math.min(count, MOST_PROBES));
  return Array.from({ length }, (_, n) => (count === length ? n : Math.floor(((n * 0.618033988749895) % 1) * count)));
}

function sortedProbesOf(samples: Float32Array): Float32Array {
  return new Float32Array(probesOf(samples.length).map((index) => samples[index]!)).sort();
}

/** The middle of the densest quarter of ascending values. */
function modeOf(sorted: Float32Array): number {
  const span = sorted.length >> 2;
  let best = 0;
  for (let index = 1; index + span < sorted.length; index++) {
    if (sorted[index + span]! - sorted[index]! < sorted[best + span]! - sorted[best]!) best = index;
  }
  return meanOf(sorted, best, best + span + 1);
}

/** The level at which a signal dwells above the middle of its range: the upper peak of its histogram. */
export function upperLevelOf(samples: Float32Array): number {
  const sorted = sortedProbesOf(samples);
  const middle = (sorted[0]! + sorted.at(-1)!) / 2;
  return modeOf(sorted.filter((value) => value >= middle));
}

/** The greatest value, leaving out brief spikes. */
export function topOf(samples: Float32Array): number {
  const sorted = sortedProbesOf(samples);
  return sorted[Math.floor(0.99 * sorted.length)] ?? 0;
}

/** The lower quartile of |x − y| for two independent normal values of standard deviation 1. */
const QUARTILE_OF_DIFFERENCE = 0.4506;

/**
 * The standard deviation of the noise where the signal is strong, from samples `lag` apart. It holds while the signal
 * is modulated, since edges fall in the upper quartiles.
 */
export function noiseOf(samples: Float32Array, lag: number): number {
  const probes = probesOf(samples.length - lag);
  const strong = topOf(samples) / 4;
  const steps = new Float32Array(
    probes
      .filter((index) => samples[index]! >= strong)
      .map((index) => Math.abs(samples[index + lag]! - samples[index]!)),
  ).sort();
  return (steps[steps.length >> 2] ?? 0) / QUARTILE_OF_DIFFERENCE;
}

/** The greatest (`sign` 1) or least (−1) mean over `width` samples, and where it lies. */
export function peakOf(
  samples: Float32Array,
  from: number,
  to: number,
  sign: 1 | -1,
  width: number,
): { value: number; index: number } {
  const count = Math.max(1, Math.round(width));
  const peak = { value: Number.NaN, index: Number.NaN };
  for (let index = Math.max(0, Math.round(from)); index + count <= Math.min(samples.length, to); index++) {
    const value = meanOf(samples, index, index + count);
    if (sign * value <= sign * peak.value) continue;
    peak.value = value;
    peak.index = index + (count - 1) / 2;
  }
  return peak;
}
