// LeCroy's .trc, template 2.3: a WAVEDESC block, a few optional blocks, and the codes. The gain includes the probe.
import type { CaptureFile } from '../capture-file.ts';
import { equalSegments, type Run, readSamples } from '../samples.ts';
import type { Source } from '../source.ts';
import { PEAK_DETECT_NOTE, spectrumError, unitNotes } from '../wording.ts';

const DESCRIPTOR_BYTES = 346;
const RECORD_TYPE = { histogram: 2, complex: 5, extrema: 6, peakDetect: 9 };

export function read(source: Source): CaptureFile {
  const at = source.head.indexOf('WAVEDESC');
  const view = source.view(at, DESCRIPTOR_BYTES);
  const template = source.label(at + 16, 16);
  if (!/^LECROY_2_\d$/.test(template))
    throw source.error(`follows the template "${template}". Only LECROY_2_3 and its kin are read`);
  const little = view.getUint16(34) !== 0;
  const [i32, f32] = [
    (offset: number): number => view.getInt32(offset, little),
    (offset: number): number => view.getFloat32(offset, little),
  ];
  const recordType = view.getUint16(316, little);
  if (
    /^hz/i.test(source.label(at + 244, 48)) ||
    recordType === RECORD_TYPE.histogram ||
    recordType === RECORD_TYPE.complex
  )
    throw spectrumError(source);

  const blockLengths = [36, 40, 44, 48, 52, 56].map(i32);
  const offset = blockLengths.reduce((sum, length) => sum + length, at);
  const width = view.getUint16(32, little) + 1;
  const [count, segments] = [i32(116), Math.max(1, i32(144))];
  source.need(offset, i32(60));
  if (
    width > 2 ||
    i32(36) < DESCRIPTOR_BYTES ||
    blockLengths.some((length) => length < 0) ||
    count < 0 ||
    count * width > i32(60) ||
    count % segments !== 0
  )
    throw source.damaged('the lengths in its descriptor disagree');

  // The converter ends a little beyond the grid, at the top of its eight highest bits.
  const rails = width === 1 ? ([-128, 127] as const) : ([-32768, 32512] as const);
  const run: Run = {
    offset,
    count,
    encoding: width === 1 ? 'i8' : 'i16',
    bigEndian: !little,
    gain: f32(156),
    bias: -f32(160),
    rails,
  };
  const input = view.getUint16(344, little);
  const name = input < 8 ? `C${input + 1}` : source.label(at + 96, 16) || '1';
  const channel = {
    name,
    ...readSamples(source, run),
    sampleInterval: f32(176),
    startTime: view.getFloat64(180, little),
    ...equalSegments(segments, count / segments),
  };
  const notes = unitNotes(name, source.label(at + 196, 48));
  if (recordType === RECORD_TYPE.extrema || recordType === RECORD_TYPE.peakDetect) notes.push(PEAK_DETECT_NOTE);
  return { format: 'LeCroy .trc', channels: [channel], notes };
}
