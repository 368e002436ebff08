// What one pass over a record tells: its range, its gaps, and which blocks deserve a closer look.
import { Fft } from './fft.ts';
import { meanOf } from './statistics.ts';

const BLOCK = 4096;
const BLOCKS_LOOKED_AT = 32;

export interface Survey {
  min: number;
  max: number;
  /** Some sample is NaN or infinite. Its block is left out of the rest. */
  hasGaps: boolean;
  blocks: { from: number; min: number; max: number }[];
}

function rangeOf(samples: Float32Array, from: number): Survey['blocks'][number] {
  const end = Math.min(samples.length, from + BLOCK);
  let min = Infinity;
  let max = -Infinity;
  for (let index = from; index < end; index++) {
    const value = samples[index]!;
    if (value >= min && value <= max) continue;
    // These carry a NaN through to the end of the block.
    min = Math.min(min, value);
    max = Math.max(max, value);
  }
  return { from, min, max };
}

export function survey(samples: Float32Array): Survey {
  const all = Array.from({ length: Math.ceil(samples.length / BLOCK) }, (_, n) => rangeOf(samples, n * BLOCK));
  const blocks = all.filter(({ min, max }) => Number.isFinite(max - min));
  return {
    min: blocks.reduce((least, { min }) => Math.min(least, min), Infinity),
    max: blocks.reduce((most, { max }) => Math.max(most, max), -Infinity),
    hasGaps: blocks.length < all.length,
    blocks,
  };
}

/**
 * Whether samples pile up at one end of the range. A sine's own crest puts at most 2.4 times as many on the last
 * step of a converter as on the step before, and noise puts fewer.
 */
export function isClipped(samples: Float32Array, { min, max, blocks }: Survey, end: 'min' | 'max'): boolean {
  const rail = end === 'max' ? max : min;
  const touching = blocks.filter((block) => block[end] === rail).slice(0, BLOCKS_LOOKED_AT);
  const eachDistance = (visit: (distance: number) => void): void => {
    for (const { from } of touching) {
      const to = Math.min(samples.length, from + BLOCK);
      for (let index = from; index < to; index++) visit(Math.abs(samples[index]! - rail));
    }
  };
  let step = Infinity;
  eachDistance((distance) => {
    if (distance > 0 && distance < step) step = distance;
  });
  const band = Math.max(1.5 * step, (max - min) / 200);
  let [on, near] = [0, 0];
  eachDistance((distance) => {
    if (distance === 0) on++;
    else if (distance <= band) near++;
  });
  return on > 3 * near + 8;
}

/** The share of the alternating power that lies between two frequencies, in cycles a sample, where the record swings most. */
export function powerShare(samples: Float32Array, { blocks }: Survey, lowest: number, highest: number): number {
  const size = BLOCK * 2 ** Math.max(0, Math.min(6, Math.ceil(Math.log2(8 / (highest - lowest) / BLOCK))));
  const fft = Fft.of('real', size);
  const { input, output } = fft;
  let [inside, total] = [0, 0];
  for (const { from } of blocks.toSorted((a, b) => b.max - b.min - (a.max - a.min)).slice(0, BLOCKS_LOOKED_AT / 4)) {
    const part = samples.subarray(from, from + size);
    const mean = meanOf(part);
    if (!Number.isFinite(mean)) continue;
    input.fill(0).set(part.map((value) => value - mean));
    fft.transform('forward');
    for (let bin = 1; bin < size / 2; bin++) {
      const power = output[2 * bin]! ** 2 + output[2 * bin + 1]! ** 2;
      total += power;
      if (bin >= lowest * size && bin <= highest * size) inside += power;
    }
  }
  return total > 0 ? inside / total : 0;
}
