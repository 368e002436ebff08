// Reading one elementary file, from chips that disagree on how to say "that is all".
import { concatBytes, numberToVarBytesBE } from '@noble/curves/utils.js';
import { toHex } from '../hex.ts';
import type { CommandApdu } from '../iso7816/apdu.ts';
import { type Channel, ChipError, type Conversation, OK, statusText, wellFormed } from './conversation.ts';
import { type LdsFile, MAX_FILE_BYTES } from './lds.ts';
import { expectTag, headerOf, readTlv, tlv } from './tlv.ts';

/** With padding and MAC, this still fits a short response under AES. */
const CHUNK_BYTES = 223;
const HEADER_BYTES = 8;
const MAX_SHORT_OFFSET = 0x7fff;
const END_OF_FILE = 0x6282;
const WRONG_LENGTH = 0x6700;
const NOT_AVAILABLE = [0x6a82, 0x6982];

/** The file is not there, or not for this terminal to read. */
export class FileUnavailableError extends ChipError {}

function refusal(action: string, status: number): ChipError {
  const Kind = NOT_AVAILABLE.includes(status) ? FileUnavailableError : ChipError;
  return new Kind(`status 9000 to ${action}`, statusText(status));
}

function readBinary(offset: number, le: number): CommandApdu {
  if (offset <= MAX_SHORT_OFFSET) return { cla: 0, ins: 0xb0, p1: offset >> 8, p2: offset & 0xff, data: '', le };
  return { cla: 0, ins: 0xb1, p1: 0, p2: 0, data: toHex(tlv(0x54, numberToVarBytesBE(BigInt(offset)))), le };
}

/** At least one byte, and at most about `wanted`. */
function* readChunk(channel: Channel, name: string, offset: number, wanted: number): Conversation<Uint8Array> {
  const wrapped = offset > MAX_SHORT_OFFSET;
  let le = wrapped ? Math.min(CHUNK_BYTES, wanted + (wanted < 0x80 ? 2 : 3)) : wanted;
  for (let tries = 0; ; tries++) {
    const { data, status } = yield* channel(readBinary(offset, le));
    if ((status === OK || status === END_OF_FILE) && data.length > 0) {
      const bytes = wrapped ? wellFormed(`part of ${name}`, () => expectTag(readTlv(data), 0x53).value) : data;
      if (bytes.length > 0) return bytes;
    }
    const corrected = status >> 8 === 0x6c;
    const tooLong = (status === WRONG_LENGTH || status === END_OF_FILE) && le > 1;
    const action = `READ BINARY of ${name} at offset ${offset}`;
    if (status === OK) throw new ChipError(`data in answer to ${action}`, 'none');
    if (tries === 8 || !(corrected || tooLong)) throw refusal(action, status);
    le = corrected ? status & 0xff || 256 : le >> 1;
  }
}

/** As many bytes as the file's outer object states, just as they came. */
export function* readFile(channel: Channel, { name, shortId }: LdsFile): Conversation<Uint8Array> {
  const { status } = yield* channel({ cla: 0, ins: 0xa4, p1: 0x02, p2: 0x0c, data: toHex([0x01, shortId]) });
  if (status !== OK) throw refusal(`SELECT of ${name}`, status);
  const chunks = [yield* readChunk(channel, name, 0, HEADER_BYTES)];
  const { headerLength, length } = wellFormed(name, () => headerOf(chunks[0]!));
  if (length === undefined || length > MAX_FILE_BYTES) {
    throw new ChipError(`${name} with a length of at most ${MAX_FILE_BYTES} bytes`, `${length ?? 'no length'}`);
  }
  const total = headerLength + length;
  for (let offset = chunks[0]!.length; offset < total; offset += chunks.at(-1)!.length) {
    chunks.push(yield* readChunk(channel, name, offset, Math.min(CHUNK_BYTES, total - offset)));
  }
  return concatBytes(...chunks).subarray(0, total);
}
