import type { Source } from './source.ts';

const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

export type Encoding = keyof typeof ARRAYS | 'i24';

export function bytesOf(encoding: Encoding): number {
  return encoding === 'i24' ? 3 : ARRAYS[encoding].BYTES_PER_ELEMENT;
}

/** How stored codes become values: value = code × gain + bias. */
export interface Scale {
  gain?: number;
  bias?: number;
  /** The codes at or beyond which the converter was overloaded. */
  rails?: readonly [low: number, high: number];
}

/** Where one channel's codes stand in a file. */
export interface Run extends Scale {
  offset: number;
  count: number;
  encoding: Encoding;
  bigEndian?: boolean;
  /** Bytes from one code to the next, where channels are interleaved. */
  stride?: number;
}

export interface Samples {
  samples: Float32Array;
  clipped?: true;
}

const CHUNK_BYTES = 2 ** 20;
/** SCPI writes an overload as ±9.9e37. */
export const OVERLOAD = 9e37;

export function checkScale(source: Source, { gain = 1, bias = 0 }: Scale): void {
  if (!(Math.abs(gain) > 1e-20 && Math.abs(gain) < 1e15 && Math.abs(bias) < 1e15))
    throw source.damaged('its vertical scale is impossible');
}

/** Scales `codes` into `target`, and counts those at a rail. */
export function scaleCodes(codes: ArrayLike<number>, step: number, target: Float32Array, scale: Scale): number {
  const { gain = 1, bias = 0 } = scale;
  const [low, high] = scale.rails ?? [-OVERLOAD, OVERLOAD];
  let overloads = 0;
  for (let index = 0; index < target.length; index++) {
    const code = codes[index * step]!;
    if (code <= low || code >= high) overloads++;
    target[index] = code * gain + bias;
  }
  return overloads;
}

/** Brings the values that stand for an overload back to the ends of the measured range. */
export function tameOverloads(samples: Float32Array): void {
  let [min, max] = [Infinity, -Infinity];
  for (let index = 0; index < samples.length; index++) {
    const value = samples[index]!;
    if (value < min && Math.abs(value) < OVERLOAD) min = value;
    if (value > max && Math.abs(value) < OVERLOAD) max = value;
  }
  for (let index = 0; index < samples.length; index++) {
    const value = samples[index]!;
    if (Math.abs(value) >= OVERLOAD) samples[index] = min > max ? Number.NaN : value > 0 ? max : min;
  }
}

function codesOf(bytes: Buffer<ArrayBuffer>, { encoding, bigEndian }: Run): ArrayLike<number> {
  const width = bytesOf(encoding);
  if (encoding === 'i24') {
    const codes = new Int32Array(bytes.length / 3);
    for (let index = 0; index < codes.length; index++) codes[index] = bytes.readIntLE(index * 3, 3);
    return codes;
  }
  if (bigEndian && width > 1) bytes[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
  return new ARRAYS[encoding](bytes.buffer, 0, bytes.length / width);
}

/** Streams a run into `target`, so that the file and its samples are never both in memory. Counts the overloads. */
export function fillSamples(source: Source, run: Run, target: Float32Array): number {
  const width = bytesOf(run.encoding);
  const { stride = width } = run;
  checkScale(source, run);
  const perChunk = Math.min(target.length, Math.ceil(CHUNK_BYTES / stride));
  const chunk = Buffer.alloc(perChunk * stride);
  let overloads = 0;
  for (let done = 0; done < target.length; done += perChunk) {
    const part = target.subarray(done, done + perChunk);
    const bytes = chunk.subarray(0, (part.length - 1) * stride + width);
    source.fill(bytes, run.offset + done * stride);
    overloads += scaleCodes(codesOf(bytes, run), stride / width, part, run);
  }
  return overloads;
}

/** Memory for a run, once the file is known to hold it. */
export function allocateFor(
  source: Source,
  { offset, count, encoding, stride = bytesOf(encoding) }: Run,
): Float32Array {
  if (count === 0) throw source.error('holds no samples');
  source.need(offset, (count - 1) * stride + bytesOf(encoding));
  source.reserve(count);
  return new Float32Array(count);
}

/** Reads one channel from a run, or from equal runs that begin at each of `offsets`. */
export function readSamples(source: Source, run: Run, offsets: readonly number[] = [run.offset]): Samples {
  const samples = allocateFor(source, { ...run, count: run.count * offsets.length });
  let overloads = 0;
  for (const [index, offset] of offsets.entries())
    overloads += fillSamples(source, { ...run, offset }, samples.subarray(index * run.count, (index + 1) * run.count));
  if (overloads === 0) return { samples };
  if (!run.rails) tameOverloads(samples);
  return { samples, clipped: true };
}

/** The `segmentStarts` of a record of equal segments. */
export function equalSegments(segments: number, samplesEach: number): { segmentStarts?: number[] } {
  return segments > 1 ? { segmentStarts: Array.from({ length: segments }, (_, index) => index * samplesEach) } : {};
}
