// A transmitter repeats its edges, so averaging takes noise off them without the blur of a filter. An edge that differs
// from the others by more than noise explains is kept apart, and so is measured by itself.
import { valueAt } from './crossings.ts';

/** In standard deviations of the difference: at any one sample, and as root mean square. */
const GREATEST_DIFFERENCE = 6;
const GREATEST_RMS_DIFFERENCE = 1.5;
const MOST_CANDIDATES = 8;

/** The mean of some excerpts that match within noise. */
export interface Shape {
  values: Float32Array;
  /** The index of the point on which they were aligned. */
  anchor: number;
  count: number;
  /** An end of the record cuts it short. */
  partial: boolean;
}

function matches({ values, count, partial }: Shape, excerpt: Float32Array, noise: number): boolean {
  if (partial) return false;
  const variance = noise * noise * (1 + 1 / count);
  let total = 0;
  for (let index = 0; index < values.length; index++) {
    const square = (values[index]! - excerpt[index]!) ** 2;
    if (square > GREATEST_DIFFERENCE ** 2 * variance) return false;
    total += square;
  }
  return total <= GREATEST_RMS_DIFFERENCE ** 2 * variance * values.length;
}

/** For each of the fractional indices `places`, the shape from `before` samples ahead of it to `after` samples behind. */
export function averageAlike(
  samples: Float32Array,
  places: readonly number[],
  { before, after }: { before: number; after: number },
  noise: number,
): Shape[] {
  const candidates: Shape[] = [];
  return places.map((place) => {
    const anchor = Math.max(0, Math.min(Math.ceil(before), Math.floor(place)));
    const tail = Math.max(0, Math.min(Math.ceil(after), Math.floor(samples.length - 1 - place)));
    const values = new Float32Array(anchor + tail + 1);
    for (let index = 0; index < values.length; index++) values[index] = valueAt(samples, place - anchor + index);
    const partial = anchor < before || tail < after;
    const shape = partial ? undefined : candidates.find((candidate) => matches(candidate, values, noise));
    if (!shape) {
      const own = { values, anchor, count: 1, partial };
      candidates[Math.min(candidates.length, MOST_CANDIDATES - 1)] = own;
      return own;
    }
    shape.count++;
    for (let index = 0; index < values.length; index++) {
      shape.values[index]! += (values[index]! - shape.values[index]!) / shape.count;
    }
    return shape;
  });
}

/** Applies `measure` once to each distinct shape. */
export function measureEach<Result>(shapes: readonly Shape[], measure: (shape: Shape) => Result): Result[] {
  const results = new Map([...new Set(shapes)].map((shape) => [shape, measure(shape)]));
  return shapes.map((shape) => results.get(shape)!);
}
