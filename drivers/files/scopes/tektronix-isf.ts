// Tektronix .isf is the scope's answer to WFMPRE? and CURVE?, once for each curve. YMULT includes the probe.
import type { Waveform } from '../../../core/signal/waveform.ts';
import { type CaptureFile, MAX_LIST_BYTES } from '../capture-file.ts';
import { checkScale, type Encoding, readSamples, type Samples, type Scale, scaleCodes } from '../samples.ts';
import type { Source } from '../source.ts';
import { PEAK_DETECT_NOTE, spectrumError, unitNotes } from '../wording.ts';
import { RAILS } from './tektronix-rails.ts';

const MAX_PREAMBLE_BYTES = 4096;
const ENCODINGS: Record<string, Encoding> = {
  RI1: 'i8',
  RI2: 'i16',
  RI4: 'i32',
  RP1: 'u8',
  RP2: 'u16',
  RP4: 'u32',
  FP4: 'f32',
};

interface Curve {
  /** A key may be spelt out, so it is looked up by its short form. */
  field(shortKey: string): string;
  offset: number;
  length: number;
  isBinary: boolean;
}

function curveAt(source: Source, at: number): Curve {
  const text = source.bytes(at, Math.min(MAX_PREAMBLE_BYTES, source.size - at)).toString('latin1');
  const mark = /:CURVE? +(?:#([1-9]))?/i.exec(text);
  if (!mark) throw source.error('is truncated or damaged: no curve follows its preamble');
  const pairs = [...text.slice(0, mark.index).matchAll(/(\w+) +(?:"([^"]*)"|([^;]*))/g)];
  const field = (shortKey: string): string => {
    const [, , inQuotes, bare = ''] = pairs.findLast(([, key]) => key!.toUpperCase().startsWith(shortKey)) ?? [];
    return inQuotes ?? bare.trim().toUpperCase();
  };
  const [end, digits] = [mark.index + mark[0].length, Number(mark[1] ?? 0)];
  const length = digits > 0 ? Number(text.slice(end, end + digits)) : source.size - at - end;
  source.need(at + end + digits, length);
  return { field, offset: at + end + digits, length, isBinary: digits > 0 };
}

function readAsciiCodes(source: Source, { offset, length }: Curve, count: number, scale: Scale): Samples {
  source.limitTo(MAX_LIST_BYTES);
  const codes = source
    .bytes(offset, length)
    .toString('latin1')
    .split(',')
    .map((code) => (code.trim() ? Number(code) : Number.NaN));
  if (codes.length !== count || !codes.every(Number.isFinite))
    throw source.error(`is truncated or damaged: its curve is not the ${count} numbers that it announces`);
  checkScale(source, scale);
  const samples = new Float32Array(count);
  return { samples, ...(scaleCodes(codes, 1, samples, scale) > 0 && { clipped: true }) };
}

function readCurve(source: Source, curve: Curve, index: number): Waveform {
  const { field, offset, length } = curve;
  const number = (key: string, otherwise = Number.NaN): number => (field(key) === '' ? otherwise : Number(field(key)));
  if (/^hz/i.test(field('XUN'))) throw spectrumError(source);
  const width = number('BYT_N');
  const encoding = ENCODINGS[`${field('BN_F')}${width}`];
  if (!encoding) throw source.damaged('its preamble does not say how the samples are stored');
  const count = number('NR_P', length / width);
  const [gain, sampleInterval] = [number('YMU'), number('XIN')];
  const scale = { gain, bias: number('YZE', 0) - number('YOF', 0) * gain, rails: RAILS[encoding] };
  // Some models count a pair of minimum and maximum as one point.
  const stored = field('PT_F') === 'ENV' ? length / width : count;
  if (curve.isBinary && (count * width > length || !Number.isInteger(stored)))
    throw source.error(`is truncated: it announces ${count} samples, but has ${Math.floor(length / width)}`);
  const samples = curve.isBinary
    ? readSamples(source, { offset, count: stored, encoding, bigEndian: field('BYT_O') !== 'LSB', ...scale })
    : readAsciiCodes(source, curve, count, scale);
  const name = field('WFI').split(',')[0] || String(index + 1);
  return { name, ...samples, sampleInterval, startTime: number('XZE', 0) - number('PT_O', 0) * (sampleInterval || 0) };
}

export function read(source: Source): CaptureFile {
  const curves: Curve[] = [];
  // A line end may follow the last curve.
  for (let at = 0; at < source.size - 2; at = curves.at(-1)!.offset + curves.at(-1)!.length)
    curves.push(curveAt(source, at));
  const sampled = curves.filter(({ field }) => field('PT_F') !== 'ENV');
  const chosen = sampled.length > 0 ? sampled : curves;
  const channels = chosen.map((curve, index) => readCurve(source, curve, index));
  const notes = chosen.flatMap(({ field }, index) => unitNotes(channels[index]!.name, field('YUN')));
  if (sampled.length === 0) notes.push(PEAK_DETECT_NOTE);
  else if (sampled.length < curves.length)
    notes.push('Passed over: the curve of minima and maxima that comes with the samples.');
  return { format: 'Tektronix .isf', channels, notes };
}
