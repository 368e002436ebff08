// The magnitude of the analytic signal, block by block (overlap-save), so that time and memory grow only with length.
import { Fft, powerOfTwoAbove } from './fft.ts';
import { meanOf } from './statistics.ts';

export type Progress = (share: number) => void;

const BLOCKS_PER_REPORT = 512;

/** Copies `block.length` samples from `from` on. Beyond the record's ends stands `padding`. */
function load(block: Float32Array, samples: Float32Array, from: number, padding: number): void {
  if (from < 0 || from + block.length > samples.length) block.fill(padding);
  block.set(samples.subarray(Math.max(0, from), from + block.length), Math.max(0, -from));
}

/** The ideal Hilbert transformer, 2/(πn) at odd n, under a Blackman window. */
function writeHilbertKernel(kernel: Float32Array, reach: number): void {
  kernel.fill(0);
  for (let n = 1; n < reach; n += 2) {
    const angle = (Math.PI * n) / reach;
    kernel[n] = (2 / (Math.PI * n)) * (0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle));
    kernel[kernel.length - n] = -kernel[n]!;
  }
}

function writeMagnitudes(into: Float32Array, real: Float32Array, imaginary: Float32Array, offset: number): void {
  for (let index = 0; index < into.length; index++) {
    const re = real[index]! - offset;
    const im = imaginary[index]!;
    into[index] = Math.sqrt(re * re + im * im);
  }
}

/**
 * The envelope of ICAO part 4, Annex D: unfiltered, one value a sample. The record's offset is taken out first.
 * `samplesPerCycle` is that of the carrier. The first and last few cycles are distorted, as by any Hilbert transform.
 */
export function hilbertEnvelope(samples: Float32Array, samplesPerCycle: number, into: Float32Array): void {
  const reach = Math.min(2 ** 14, powerOfTwoAbove(Math.max(128, 8 * samplesPerCycle)));
  const size = 16 * reach;
  const fft = Fft.of('real', size);
  const { input, output } = fft;
  writeHilbertKernel(input, reach);
  fft.keepAsKernel();
  const offset = meanOf(samples);
  const [real, imaginary] = [input.subarray(reach), output.subarray(reach)];
  for (let from = 0; from < samples.length; from += size - 2 * reach) {
    load(input, samples, from - reach, offset);
    fft.convolve(1 / size);
    writeMagnitudes(into.subarray(from, from + size - 2 * reach), real, imaginary, offset);
  }
}

/** Share of the carrier frequency, either side of it, that passes unchanged. */
const FLAT = 0.2;

/** Falls as cos² to nothing at 0 Hz and at twice the carrier, where an offset and the second harmonic lie. */
function gainAt(cyclesOfCarrier: number): number {
  const beyond = (Math.abs(cyclesOfCarrier - 1) - FLAT) / (1 - FLAT);
  return beyond >= 1 ? 0 : Math.cos((Math.PI / 2) * Math.max(0, beyond)) ** 2;
}

function weighBins(into: Float32Array, spectrum: Float32Array, gains: Float32Array): void {
  for (let index = 0; index < gains.length; index++) into[index] = spectrum[index]! * gains[index]!;
}

function writeComplexMagnitudes(into: Float32Array, pairs: Float32Array): void {
  for (let index = 0; index < into.length; index++) {
    const re = pairs[2 * index]!;
    const im = pairs[2 * index + 1]!;
    into[index] = Math.sqrt(re * re + im * im);
  }
}

/**
 * The envelope of the band around the carrier, without delay. Value n belongs to sample n × `decimation`, a power of
 * two that leaves at least two values a cycle.
 */
export function bandEnvelope(
  samples: Float32Array,
  { samplesPerCycle, decimation }: { samplesPerCycle: number; decimation: number },
  into: Float32Array,
  onProgress?: Progress,
): void {
  const reach = powerOfTwoAbove(Math.max(64, 8 * samplesPerCycle));
  const size = 16 * reach;
  const forward = Fft.of('real', size);
  const backward = Fft.of('complex', size / decimation);
  const bins = Math.min(size / 2, Math.ceil((2 * size) / samplesPerCycle));
  const gains = Float32Array.from(
    { length: 2 * bins },
    (_, index) => (2 / size) * gainAt(((index >> 1) * samplesPerCycle) / size),
  );
  const [block, spectrum, band] = [forward.input, forward.output, backward.input.fill(0)];
  const analytic = backward.output.subarray((2 * reach) / decimation);
  const step = size - 2 * reach;
  const padding = meanOf(samples, 0, size);
  for (let from = 0; from < samples.length; from += step) {
    load(block, samples, from - reach, padding);
    forward.transform('forward');
    weighBins(band, spectrum, gains);
    backward.transform('backward');
    writeComplexMagnitudes(into.subarray(from / decimation, (from + step) / decimation), analytic);
    if ((from / step) % BLOCKS_PER_REPORT === 0) onProgress?.(from / samples.length);
  }
}
