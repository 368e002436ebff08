// Tektronix .wfm, versions 1 to 3, in either byte order. The scale includes the probe.
import type { CaptureFile } from '../capture-file.ts';
import { bytesOf, type Encoding, equalSegments, type Run, readSamples } from '../samples.ts';
import type { Source } from '../source.ts';
import { spectrumError, unitNotes } from '../wording.ts';
import { RAILS } from './tektronix-rails.ts';

/** Where each version describes the vertical axis, the horizontal axis and the first frame's curve. */
const LAYOUTS: Record<string, { vertical: number; horizontal: number; curve: number }> = {
  '001': { vertical: 166, horizontal: 478, curve: 790 },
  '002': { vertical: 168, horizontal: 480, curve: 792 },
  '003': { vertical: 168, horizontal: 488, curve: 808 },
};
const ENCODINGS: Record<number, Encoding> = { 0: 'i16', 1: 'i32', 2: 'u32', 4: 'f32', 5: 'f64', 6: 'u8', 7: 'i8' };
const CURVE_BYTES = 30;
const [VECTOR, PAIRS] = [2, 1];

export function read(source: Source): CaptureFile {
  const version = source.label(7, 3);
  const layout = LAYOUTS[version];
  if (!layout) throw source.error(`is a Tektronix .wfm of version "${version}". Only versions 1 to 3 are read`);
  const { vertical, horizontal, curve } = layout;
  const view = source.view(0, curve + CURVE_BYTES);
  const little = view.getUint8(0) === 0x0f;
  const [u32, f64] = [
    (at: number): number => view.getUint32(at, little),
    (at: number): number => view.getFloat64(at, little),
  ];
  if (/^hz/i.test(source.label(horizontal + 20, 20))) throw spectrumError(source);
  if (u32(122) !== VECTOR || u32(vertical + 76) === PAIRS)
    throw source.error('holds a digital, peak-detect, IQ or pixel record. Save an analogue channel in the Sample mode');

  const encoding = ENCODINGS[u32(vertical + 72)];
  // Samples for the scope's own interpolation stand before and after each frame's.
  const [frameStart, dataStart, dataEnd, frameEnd] = [
    u32(curve + 10),
    u32(curve + 14),
    u32(curve + 18),
    u32(curve + 22),
  ];
  if (
    !encoding ||
    bytesOf(encoding) !== view.getUint8(15) ||
    !(frameStart <= dataStart && dataStart < dataEnd && dataEnd <= frameEnd) ||
    (dataEnd - dataStart) % bytesOf(encoding) !== 0
  )
    throw source.damaged('its header does not say where and how the samples are stored');
  const [storedFrames, frameBytes] = [u32(72) + 1, frameEnd - frameStart];
  source.need(u32(16), storedFrames * frameBytes);
  // FastFrame may end in a frame that sums up the others.
  const frames = storedFrames > 1 && version !== '001' && view.getUint16(154) !== 0 ? storedFrames - 1 : storedFrames;

  const count = (dataEnd - dataStart) / bytesOf(encoding);
  const run: Run = {
    offset: u32(16) + dataStart,
    count,
    encoding,
    bigEndian: !little,
    gain: f64(vertical),
    bias: f64(vertical + 8),
    rails: RAILS[encoding],
  };
  const offsets = Array.from({ length: frames }, (_, frame) => run.offset + frame * frameBytes);
  const name = source.label(40, 32) || '1';
  const channel = {
    name,
    ...readSamples(source, run, offsets),
    sampleInterval: f64(horizontal),
    startTime: f64(horizontal + 8),
    ...equalSegments(frames, count),
  };
  return { format: 'Tektronix .wfm', channels: [channel], notes: unitNotes(name, source.label(vertical + 20, 20)) };
}
