import type { Source } from '../source.ts';
import { decodeNarrowText, linesOf, utf16Of } from '../text.ts';

const CHUNK_BYTES = 2 ** 18;
const TAIL_BYTES = 2 ** 14;
export const [LF, CR] = [0x0a, 0x0d];
/** The scanner may look this far past the end of a line. */
const SLACK_BYTES = 16;

/** Whole lines in `bytes`, up to `end`, in an encoding that agrees with ASCII. The next chunk overwrites them. */
export interface Chunk {
  bytes: Buffer;
  end: number;
  /** This is the file's last line, and its line end was added here. */
  unterminated: boolean;
}

export function* chunksOf(source: Source): Generator<Chunk> {
  const utf16 = utf16Of(source.head);
  const decoder = utf16 && new TextDecoder(utf16);
  const bytes = Buffer.alloc(3 * CHUNK_BYTES + SLACK_BYTES);
  let held = 0;
  const hasMark = source.head.toString('latin1', 0, 3) === '\xef\xbb\xbf';
  for (let offset = hasMark ? 3 : 0; offset < source.size; offset += CHUNK_BYTES) {
    const piece = bytes.subarray(held, held + Math.min(CHUNK_BYTES, source.size - offset));
    source.fill(piece, offset);
    held += decoder ? bytes.write(decoder.decode(piece, { stream: true }), held) : piece.length;
    // A CR at the very end may be half of a CR LF, so it waits for the next piece.
    let end = offset + CHUNK_BYTES < source.size && bytes[held - 1] === CR ? held - 1 : held;
    while (end > 0 && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--;
    if (held - end > CHUNK_BYTES) throw source.error('has a line too long for a row of samples. Save one sample a row');
    if (end > 0) yield { bytes, end, unterminated: false };
    bytes.copyWithin(0, end, held);
    held -= end;
  }
  if (held > 0 && bytes[held - 1] === 0x1a) held--;
  if (held === 0) return;
  bytes[held] = LF;
  yield { bytes, end: held + 1, unterminated: true };
}

/** The lines with which the file begins, at least `count` of them if it has as many. */
export function firstLines(source: Source, count: number): string[] {
  let lines: string[] = [];
  for (const { bytes, end } of chunksOf(source)) {
    lines = lines.concat(linesOf(decodeNarrowText(bytes.subarray(0, end))).slice(0, -1));
    if (lines.length >= count) break;
  }
  return lines;
}

/** The lines with which the file ends. The last is empty if the file ends in a line end. */
export function lastLines(source: Source): string[] {
  const offset = 2 * Math.max(0, Math.floor((source.size - TAIL_BYTES) / 2));
  const [bytes, utf16] = [source.bytes(offset, source.size - offset), utf16Of(source.head)];
  const text = utf16 ? new TextDecoder(utf16).decode(bytes) : decodeNarrowText(bytes);
  return linesOf(text.replace('\x1a', '')).slice(offset > 0 ? 1 : 0);
}
