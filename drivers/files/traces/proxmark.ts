// A Proxmark3 trace has no signature. It is a row of records: u32 time and u16 duration in carrier periods, u16 length
// with the top bit set for the card, the bytes, and a parity bit for each.
import { periods } from '../../../core/iso14443/constants.ts';
import { type CaptureFile, MAX_LIST_BYTES, type ReadOptions } from '../capture-file.ts';
import type { Source } from '../source.ts';
import { framesOf, type Sniffed } from './sniffed-frames.ts';

const HEADER_BYTES = 8;
const MAX_FRAME_BYTES = 4096;

/** Where the record at `at` ends, or undefined if no record can begin there. */
function recordEnd(bytes: Buffer, at: number): number | undefined {
  if (at + HEADER_BYTES > bytes.length) return at + HEADER_BYTES;
  const length = bytes.readUInt16LE(at + 6) & 0x7fff;
  return length === 0 || length > MAX_FRAME_BYTES ? undefined : at + HEADER_BYTES + length + Math.ceil(length / 8);
}

/** Three short records in a row, or fewer that fill the file, are unlikely by chance. */
export function isProxmarkTrace({ head, size }: Source): boolean {
  let at = 0;
  for (let records = 0; records < 3 && at !== size; records++) {
    const end = recordEnd(head, at);
    if (end === undefined || end - at > 600) return false;
    if (end > size) return records > 0;
    at = end;
  }
  return true;
}

function hasOddParity(bytes: Uint8Array, parityBits: Uint8Array): boolean {
  return bytes.every((byte, index) => {
    let ones = parityBits[index >> 3]! >> (7 - (index & 7));
    for (let bit = 0; bit < 8; bit++) ones ^= byte >> bit;
    return ones & 1;
  });
}

export function readProxmarkTrace(source: Source, options: ReadOptions): CaptureFile {
  source.limitTo(MAX_LIST_BYTES);
  const file = source.bytes(0, source.size);
  const sniffed: Sniffed[] = [];
  let [previous, wraps] = [0, 0];
  for (let at = 0; at < file.length; ) {
    const end = recordEnd(file, at);
    if (end === undefined) throw source.damaged(`frame ${sniffed.length + 1} of the trace has an impossible length`);
    if (end > file.length) throw source.error(`is truncated: it ends in the middle of frame ${sniffed.length + 1}`);
    const [time, duration, field] = [file.readUInt32LE(at), file.readUInt16LE(at + 4), file.readUInt16LE(at + 6)];
    // The counter runs over after 317 s.
    if (previous - time > 2 ** 31) wraps++;
    previous = time;
    const parityAt = at + HEADER_BYTES + (field & 0x7fff);
    const bytes = file.subarray(at + HEADER_BYTES, parityAt);
    const start = periods(time + wraps * 2 ** 32);
    const parityOk = hasOddParity(bytes, file.subarray(parityAt, end));
    sniffed.push({
      start,
      end: start + periods(duration),
      direction: field & 0x8000 ? 'picc' : 'pcd',
      bytes,
      parityOk,
    });
    at = end;
  }
  const { frames, notes } = framesOf(source, sniffed, options);
  const orderly = frames.every(({ type, start }, index) => type === 'A' && start >= (frames[index - 1]?.end ?? 0));
  notes.push(`The times of this trace are ${orderly ? 'approximate' : 'unreliable'}, so timing is not judged.`);
  return {
    format: 'Proxmark3 trace',
    channels: [],
    frames,
    frameTiming: orderly ? 'approximate' : 'unreliable',
    notes,
  };
}
