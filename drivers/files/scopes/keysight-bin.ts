// The .bin of Agilent and Keysight, which Rigol took over: a file header, then for each waveform a header and its
// buffers. Values are volts at the probe's tip.
import type { Waveform } from '../../../core/signal/waveform.ts';
import type { CaptureFile } from '../capture-file.ts';
import { bytesOf, type Encoding, equalSegments, type Run, readSamples } from '../samples.ts';
import type { Source } from '../source.ts';
import { PEAK_DETECT_NOTE, spectrumError, unitNotes } from '../wording.ts';

const BUFFER_KINDS: Record<number, { encoding: Encoding; suffix: string }> = {
  1: { encoding: 'f32', suffix: '' },
  2: { encoding: 'f32', suffix: ' max' },
  3: { encoding: 'f32', suffix: ' min' },
  5: { encoding: 'u8', suffix: ' logic' },
  6: { encoding: 'u8', suffix: ' logic' },
};
const UNITS = ['', 'V', 's', '', 'A', 'dB', 'Hz'];
const HISTOGRAMS = [4, 5];

interface StoredBuffer {
  label: string;
  suffix: string;
  unit: string;
  segment: number;
  sampleInterval: number;
  origin: number;
  run: Run;
}

function* buffersOf(source: Source): Generator<StoredBuffer> {
  // Version 3 has lengths of 64 bits.
  const isWide = source.label(2, 2) === '03';
  let at = isWide ? 16 : 12;
  for (let left = source.bytes(at - 4, 4).readUInt32LE(); left > 0; left--) {
    const header = source.bytes(at, 128);
    const [headerBytes, points] = [header.readUInt32LE(0), header.readUInt32LE(12)];
    if (headerBytes < 128) throw source.damaged(`the waveform header at byte ${at} is too short`);
    const isOfTime = UNITS[header.readUInt32LE(48)] !== 'Hz' && !HISTOGRAMS.includes(header.readUInt32LE(4));
    const waveform = {
      label: source.label(at + 112, 16),
      unit: UNITS[header.readUInt32LE(52)] ?? '',
      segment: headerBytes >= 140 ? source.bytes(at + 136, 4).readUInt32LE() : 0,
      sampleInterval: header.readDoubleLE(32),
      origin: header.readDoubleLE(40),
    };
    at += headerBytes;
    for (let buffers = header.readUInt32LE(8); buffers > 0; buffers--) {
      const fields = source.bytes(at, isWide ? 16 : 12);
      const offset = at + fields.readUInt32LE(0);
      const length = isWide ? Number(fields.readBigUInt64LE(8)) : fields.readUInt32LE(8);
      source.need(offset, length);
      const kind = BUFFER_KINDS[fields.readUInt16LE(4)];
      const width = fields.readUInt16LE(6);
      if (
        offset < at + fields.length ||
        points * width > length ||
        (isOfTime && (!kind || bytesOf(kind.encoding) !== width))
      )
        throw source.damaged(`the buffer at byte ${at} does not hold what its headers announce`);
      if (isOfTime && kind)
        yield { ...waveform, suffix: kind.suffix, run: { offset, count: points, encoding: kind.encoding } };
      at = offset + length;
    }
  }
}

/** A segmented record repeats each channel with a rising segment number. */
function byChannel(buffers: Iterable<StoredBuffer>): StoredBuffer[][] {
  const channels: StoredBuffer[][] = [];
  const open = new Map<string, StoredBuffer[]>();
  for (const buffer of buffers) {
    const name = buffer.label + buffer.suffix;
    const previous = open.get(name)?.at(-1);
    if (buffer.label && previous && buffer.segment > previous.segment && buffer.run.count === previous.run.count)
      open.get(name)!.push(buffer);
    else {
      open.set(name, [buffer]);
      channels.push(open.get(name)!);
    }
  }
  return channels;
}

export function read(source: Source): CaptureFile {
  const isRigol = source.label(0, 2) === 'RG';
  const stored = byChannel(buffersOf(source));
  if (stored.length === 0) throw source.size > 200 ? spectrumError(source) : source.error('holds no samples');
  const notes = new Set<string>();
  const channels = stored.map((segments, index): Waveform => {
    const { label, suffix, unit, sampleInterval, origin, run } = segments[0]!;
    const name = (label || String(index + 1)) + suffix;
    if (suffix === ' max') notes.add(PEAK_DETECT_NOTE);
    for (const note of unitNotes(name, unit)) notes.add(note);
    const offsets = segments.map((segment) => segment.run.offset);
    // Rigol stores how long before the trigger the record begins.
    const startTime = isRigol ? -origin : origin;
    return {
      name,
      ...readSamples(source, run, offsets),
      sampleInterval,
      startTime,
      ...equalSegments(offsets.length, run.count),
    };
  });
  return { format: isRigol ? 'Rigol .bin' : 'Keysight .bin', channels, notes: [...notes] };
}
