import type { Waveform } from '../../core/signal/waveform.ts';
import type { CaptureFile, ReadOptions } from './capture-file.ts';
import { joinIq, looksLikeIq } from './iq.ts';
import { allocateFor, bytesOf, type Encoding, fillSamples, type Run, readSamples } from './samples.ts';
import type { Source } from './source.ts';

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const ENCODINGS: Record<number, Record<number, Encoding>> = {
  [PCM]: { 8: 'u8', 16: 'i16', 24: 'i24', 32: 'i32' },
  [FLOAT]: { 32: 'f32', 64: 'f64' },
};
/** The length that RF64, and a recorder that cannot seek, put in the data chunk. */
const OPEN_LENGTH = 0xffffffff;
const MAX_CHUNKS = 1000;
/** A normalised recording touches full scale too, so only a share of the samples there means an overload. */
const CLIPPED_SHARE = 1e-3;

interface Chunk {
  offset: number;
  length: number;
}

function findChunks(source: Source): { format: Chunk; data: Chunk } {
  const chunks = new Map<string, Chunk>();
  for (let at = 12, seen = 0; !(chunks.has('fmt ') && chunks.has('data')); seen++) {
    if (at >= source.size || seen > MAX_CHUNKS) throw source.error('is truncated or damaged: it has no WAV data');
    const header = source.bytes(at, 8);
    const [tag, offset] = [header.toString('latin1', 0, 4), at + 8];
    let length = header.readUInt32LE(4);
    if (tag === 'data' && length === OPEN_LENGTH) {
      const sizes = chunks.get('ds64');
      length = sizes ? Number(source.bytes(sizes.offset + 8, 8).readBigUInt64LE()) : source.size - offset;
    }
    source.need(offset, length);
    chunks.set(tag, { offset, length });
    at = offset + length + (length % 2);
  }
  return { format: chunks.get('fmt ')!, data: chunks.get('data')! };
}

/** Whole numbers are scaled so that full scale is ±1. */
function readPcm(source: Source, run: Run): Pick<Waveform, 'samples' | 'clipped'> {
  const fullScale = 2 ** (8 * bytesOf(run.encoding) - 1);
  const zero = run.encoding === 'u8' ? fullScale : 0;
  const rails = [zero - fullScale, zero + fullScale - 1] as const;
  const samples = allocateFor(source, run);
  const overloads = fillSamples(source, { ...run, gain: 1 / fullScale, bias: -zero / fullScale, rails }, samples);
  return { samples, ...(overloads > 2 + CLIPPED_SHARE * run.count && { clipped: true }) };
}

export function readWav(source: Source, options: ReadOptions): CaptureFile {
  const { format, data } = findChunks(source);
  if (format.length < 16) throw source.damaged('its WAV format chunk is too short');
  const fields = source.bytes(format.offset, Math.min(format.length, 26));
  const tag = fields.readUInt16LE(fields.readUInt16LE(0) === EXTENSIBLE && fields.length === 26 ? 24 : 0);
  const [channelCount, rateHz, bits] = [fields.readUInt16LE(2), fields.readUInt32LE(4), fields.readUInt16LE(14)];
  const encoding = ENCODINGS[tag]?.[bits];
  if (!encoding)
    throw source.error(`is a WAV file of format ${tag} with ${bits} bits. Save it as uncompressed PCM or float`);
  const stride = channelCount * bytesOf(encoding);
  if (stride === 0 || stride !== fields.readUInt16LE(12))
    throw source.damaged('its WAV channel count and block size disagree');

  const count = Math.floor(data.length / stride);
  const channels = Array.from({ length: channelCount }, (_, index): Waveform => {
    const run = { offset: data.offset + index * bytesOf(encoding), count, encoding, stride };
    const read = tag === PCM ? readPcm : readSamples;
    return { name: String(index + 1), ...read(source, run), sampleInterval: 1 / rateHz, startTime: 0 };
  });
  if (channelCount === 2 && options.iq === undefined && looksLikeIq(channels[0]!, channels[1]!)) {
    const note = 'The two channels are read as I and Q. If they are two signals, say so (--no-iq on the command line).';
    return { format: 'WAV', channels: [joinIq(channels[0]!, channels[1]!)], notes: [note] };
  }
  return { format: 'WAV', channels, notes: [] };
}
