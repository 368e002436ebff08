import type { Waveform } from '../../../core/signal/waveform.ts';
import type { CaptureFile } from '../capture-file.ts';
import { type Encoding, type Run, readSamples } from '../samples.ts';
import type { Source } from '../source.ts';
import { unitNotes } from '../wording.ts';
import { quantityAt, siglentLayoutOf } from './siglent-layouts.ts';

const FORMAT = 'Siglent .bin';
/** What the versions that do not state them have. */
const [CODES_PER_DIVISION, DIVISIONS] = [25, 14];
const ENCODINGS: Record<number, Encoding> = { 1: 'u8', 2: 'u16', 4: 'u32' };

/** A word holds 12 bits or fewer at its upper end. */
const railsOf = (width: number): [number, number] => [0, 255 * 256 ** (width - 1)];

/** Versions up to 4: one header, then the channels that are on, one after another. */
export function read(source: Source): CaptureFile {
  const layout = siglentLayoutOf(source)!;
  const { head } = source;
  source.need(0, Math.max(layout.data, 0x800));
  const count = head.readUInt32LE(layout.count);
  const width = layout.width && head[layout.width] === 1 ? 2 : 1;
  const { grid } = layout;
  const halfScreen =
    (quantityAt(head, layout.timePerDivision) * (grid ? head.readInt32LE(grid.divisions) : DIVISIONS)) / 2;
  const timeBase = {
    sampleInterval: 1 / quantityAt(head, layout.sampleRate),
    startTime: (grid ? quantityAt(head, grid.delay) : 0) - halfScreen,
  };
  const on = [...layout.channels.entries()].filter(([, { isOn }]) => head.readUInt32LE(isOn) === 1);
  if (on.length === 0) throw source.error('holds no analogue channel. Save a channel, not a maths or a logic trace');
  source.need(layout.data, on.length * count * width);

  const notes: string[] = [];
  const channels = on.map(([input, fields], position): Waveform => {
    const name = `CH${input + 1}`;
    const statedProbe = fields.probe ? head.readDoubleLE(fields.probe) : 0;
    const probe = statedProbe >= 1e-6 && statedProbe <= 1e6 ? statedProbe : 1;
    if (probe !== statedProbe)
      notes.push(`The file gives no probe factor for ${name}, so its volts are those at the scope's input.`);
    const codesPerDivision = grid
      ? head.readInt32LE(fields.codesPerDivision!)
      : CODES_PER_DIVISION * 256 ** (width - 1);
    const gain = (probe * quantityAt(head, fields.voltsPerDivision)) / codesPerDivision;
    // The offset is subtracted. Siglent's own description adds it, which real files show to be wrong.
    const bias = -gain * 2 ** (8 * width - 1) - probe * quantityAt(head, fields.offset);
    const bigEndian = grid && head[layout.width! + 1] === 1;
    const run: Run = {
      offset: layout.data + position * count * width,
      count,
      encoding: ENCODINGS[width]!,
      bigEndian,
      gain,
      bias,
      rails: railsOf(width),
    };
    return { name, ...readSamples(source, run), ...timeBase };
  });
  return { format: FORMAT, channels, notes };
}

const RECORD_HEADER_BYTES = 264;

/** Version 6: a record for each waveform, with its own scales. */
export function readRecords(source: Source): CaptureFile {
  const file = source.bytes(0, 108);
  const [channels, notes]: [Waveform[], string[]] = [[], []];
  for (let at = file.readUInt16LE(4); channels.length < file.readUInt32LE(104); ) {
    const header = source.bytes(at, RECORD_HEADER_BYTES);
    const [count, length] = [Number(header.readBigUInt64LE(0xf8)), Number(header.readBigUInt64LE(0x100))];
    const [offset, encoding] = [at + header.readUInt32LE(4) + header.readUInt32LE(0xf0), ENCODINGS[length / count]];
    if (!encoding || offset < at + RECORD_HEADER_BYTES)
      throw source.damaged(`the lengths in the record at byte ${at} disagree`);
    const name = source.label(at + 0x10, 16) || String(channels.length + 1);
    const [sampleInterval, gain] = [header.readDoubleLE(0x68), header.readDoubleLE(0xb8)];
    const run = {
      offset,
      count,
      encoding,
      gain,
      bias: -gain * header.readDoubleLE(0xb0),
      rails: railsOf(length / count),
    };
    channels.push({
      name,
      ...readSamples(source, run),
      sampleInterval,
      startTime: -sampleInterval * header.readDoubleLE(0x60),
    });
    notes.push(...unitNotes(name, source.label(at + 0xe0, 16)));
    at = offset + length;
  }
  if (channels.length === 0) throw source.error('holds no samples');
  return { format: FORMAT, channels, notes };
}
