// Positions are fractional sample indices.

/**
 * Walks from `from` towards `to`, either way, until the signal is above (`side` 1) or below (−1) `level`, and returns
 * where it crossed. NaN if it never does, or is there from the start.
 */
export function crossing(samples: Float32Array, from: number, to: number, level: number, side: 1 | -1): number {
  const step = to > from ? 1 : -1;
  const last = Math.max(0, Math.min(samples.length - 1, Math.round(to)));
  let index = step > 0 ? Math.floor(from) : Math.ceil(from);
  if (!(side * (samples[index]! - level) <= 0)) return Number.NaN;
  for (; step * (last - index) > 0; index += step) {
    const next = samples[index + step]!;
    if (side * (next - level) > 0) return index + (step * (level - samples[index]!)) / (next - samples[index]!);
  }
  return Number.NaN;
}

/** How far noise of this size can move the crossing at `position`: the time that the signal takes to clear it. */
export function crossingSpread(samples: Float32Array, position: number, noise: number, longest: number): number {
  const index = Math.floor(position);
  let reach = 1;
  let change = Math.abs(samples[index + 1]! - samples[index]!);
  while (change < 6 * noise && reach < longest && index - reach >= 0 && index + reach + 1 < samples.length) {
    change = Math.abs(samples[index + reach + 1]! - samples[index - reach]!);
    reach++;
  }
  return change > 0 ? Math.min(longest, (noise * (2 * reach - 1)) / change) : 0;
}

/**
 * The turning points between `from` and `to` at which a signal that should move one way (`trend` 1 is up) resumes
 * that way, having gone back by more than `margin`. It must resume by as much.
 */
export function setbacks(samples: Float32Array, from: number, to: number, trend: 1 | -1, margin: number): number[] {
  const found: number[] = [];
  const end = Math.min(samples.length - 1, to);
  let furthest = -Infinity;
  let turn = -1;
  for (let index = Math.max(0, Math.ceil(from)); index <= end; index++) {
    const value = trend * samples[index]!;
    if (turn < 0) {
      if (value > furthest) furthest = value;
      else if (value < furthest - margin) turn = index;
    } else if (value < trend * samples[turn]!) {
      turn = index;
    } else if (value > trend * samples[turn]! + margin) {
      found.push(turn);
      furthest = value;
      turn = -1;
    }
  }
  return found;
}

/** The signal between two samples. */
export function valueAt(samples: Float32Array, position: number): number {
  const index = Math.max(0, Math.min(samples.length - 2, Math.floor(position)));
  return samples[index]! + (position - index) * (samples[index + 1]! - samples[index]!);
}

/**
 * Where an edge from the level `before` to the level `after` lies, given a place near it. It balances the areas
 * within `reach` on either side, which noise disturbs far less than a single crossing.
 */
export function centreOfEdge(
  samples: Float32Array,
  near: number,
  reach: number,
  before: number,
  after: number,
): number {
  const points = Math.max(2, Math.round(2 * reach));
  let centre = near;
  for (let pass = 0; pass < 3; pass++) {
    let sum = 0;
    for (let n = 0.5; n < points; n++) sum += valueAt(samples, centre + reach * ((2 * n) / points - 1));
    const shift = 2 * reach * (0.5 - (sum / points - before) / (after - before));
    centre += Math.max(-reach, Math.min(reach, shift || 0));
  }
  return centre;
}
