// What each frame must be like in itself: intact, of the right length, with its RFU bits and values unused.
import { toHex } from '../../hex.ts';
import { blockOf } from '../apdus.ts';
import { isBlockKind, wtxmOf } from '../block.ts';
import type { NamedFrame } from '../frame.ts';
import { MAX_FRAME_SIZE_CODE } from '../parameters.ts';
import { bccOf, decodeAts, uidBitsOf } from '../type-a.ts';
import { decodeAtqb } from '../type-b.ts';
import { type Objection, PART_3, PART_4, violation } from './rule.ts';

/** Some bits of a byte, and the values that they may take when shifted down. */
type Field = readonly [byte: number, mask: number, name: string, allowed?: (value: number) => boolean];

const upTo =
  (max: number) =>
  (value: number): boolean =>
    value <= max;
const REQUEST_B: Field[] = [
  [2, 0xe0, 'PARAM'],
  [2, 0x07, 'the number of slots', upTo(4)],
];

/** Without `allowed`, the bits are RFU and must be 0. */
const FIELDS: Record<string, readonly [source: string, fields: Field[]]> = {
  ATQA: [
    PART_3,
    [
      [0, 0x20, 'its first byte'],
      [1, 0xf0, 'its second byte'],
      [0, 0xc0, 'the UID size', upTo(2)],
    ],
  ],
  RATS: [
    PART_4,
    [
      [1, 0xf0, 'FSDI', upTo(MAX_FRAME_SIZE_CODE)],
      [1, 0x0f, 'CID', upTo(14)],
    ],
  ],
  PPS: [
    PART_4,
    [
      [0, 0x0f, 'CID', upTo(14)],
      [1, 0xee, 'PPS0'],
      [1, 0x01, 'b1 of PPS0', (bit) => bit === 1],
      [2, 0xf0, 'PPS1'],
    ],
  ],
  ATS: [
    PART_4,
    [
      [1, 0x80, 'T0'],
      [1, 0x0f, 'FSCI', upTo(MAX_FRAME_SIZE_CODE)],
    ],
  ],
  REQB: [PART_3, REQUEST_B],
  WUPB: [PART_3, REQUEST_B],
  ATQB: [
    PART_3,
    [
      [9, 0x08, 'the bit rate byte'],
      [10, 0x08, 'Protocol_Type'],
      [10, 0xf0, 'the frame size', upTo(MAX_FRAME_SIZE_CODE)],
      [11, 0xf0, 'FWI', upTo(14)],
    ],
  ],
  ATTRIB: [
    PART_3,
    [
      [5, 0x03, 'Param 1'],
      [5, 0xc0, 'the least TR0', upTo(2)],
      [5, 0x30, 'the least TR1', upTo(2)],
      [6, 0x0f, 'the frame size', upTo(MAX_FRAME_SIZE_CODE)],
      [7, 0xf0, 'Param 3'],
      [8, 0xf0, 'Param 4'],
      [8, 0x0f, 'CID', upTo(14)],
    ],
  ],
};

function* reservedValues({ name }: NamedFrame, body: Uint8Array): Generator<Objection> {
  const [source, fields] = FIELDS[name] ?? ['', []];
  for (const [index, mask, field, allowed] of fields) {
    const byte = body[index];
    if (byte === undefined) continue;
    const value = (byte & mask) / (mask & -mask);
    if (!allowed && value !== 0)
      yield violation(source, `${name} with the RFU bits of ${field} at 0`, `the byte ${toHex([byte])}`);
    if (allowed && !allowed(value))
      yield violation(source, `${name} with no RFU value for ${field}`, `the value ${value}`);
  }
}

function* lengthAndCoding({ name, lastByteBits }: NamedFrame, body: Uint8Array): Generator<Objection> {
  const wrongLength = (source: string, what: string): Objection =>
    violation(source, `${name} ${what}`, `${body.length} bytes`);
  if (name === 'ANTICOLLISION') {
    const bits = uidBitsOf(body[1]!);
    const agrees = body.length === 2 + Math.ceil(bits / 8) && (lastByteBits ?? bits % 8) % 8 === bits % 8;
    if (!agrees || (body[1]! & 0x08) !== 0)
      yield wrongLength(PART_3, `of the length that NVB ${toHex([body[1]!])} states`);
  }
  if (name === 'SELECT' && body.length !== 7) yield wrongLength(PART_3, 'of 7 bytes');
  else if (name === 'SELECT' && bccOf(body.subarray(2)) !== 0) {
    yield violation(PART_3, `SELECT with BCC ${toHex([bccOf(body.subarray(2, 6))])}`, `BCC ${toHex(body.subarray(6))}`);
  }
  if (name === 'ATTRIB' && body.length < 9) yield wrongLength(PART_3, 'of at least 9 bytes');
  if (name === 'ATQB' && !decodeAtqb(body)) yield wrongLength(PART_3, 'of 12 or 13 bytes');
  if (name !== 'ATS') return;
  const ats = decodeAts(body);
  if (!ats) yield wrongLength(PART_4, 'of the length that TL and T0 state');
  else if (ats.fwi === 15 || ats.sfgi === 15 || ats.rateCapability & 0x08) {
    yield violation(PART_4, 'ATS with no RFU value in TA(1) or TB(1)', toHex(body));
  }
}

function* blockFormat(frame: NamedFrame): Generator<Objection> {
  const block = blockOf(frame);
  if (!block) {
    if (isBlockKind(frame.name)) yield violation(PART_4, `a well-formed ${frame.name}`, frame.hex);
    return;
  }
  const { kind, cid = 0, nad = 0 } = block;
  // The top two bits of these bytes carry the card's power level. From the reader they are 0.
  const powerLevel = frame.direction === 'pcd' ? 0xc0 : 0;
  if (cid & (0x30 | powerLevel))
    yield violation(PART_4, `${kind} with the RFU bits of the CID byte at 0`, `the byte ${toHex([cid])}`);
  if (nad & 0x88) yield violation(PART_4, `${kind} with b8 and b4 of the NAD at 0`, `the byte ${toHex([nad])}`);
  if (kind === 'R(NAK)' && frame.direction === 'picc') yield violation(PART_4, 'no R(NAK) from a card', 'R(NAK)');
  if (kind === 'S(WTX)' && (Number.parseInt(block.inf, 16) & powerLevel || wtxmOf(block) < 1 || wtxmOf(block) > 59)) {
    yield violation(PART_4, 'S(WTX) with a WTXM of 1 to 59 and its RFU bits at 0', `the byte ${block.inf}`);
  }
}

/** Why a frame cannot be trusted, if it cannot. Bits behind a collision are meant to be wrong. */
export function damageOf(frame: NamedFrame, bytes: Uint8Array, previous?: NamedFrame): Objection | undefined {
  const { name, crcOk, parityOk, damage, collisionAt } = frame;
  const damaged = (received: string): Objection => ({
    kind: 'damaged',
    expected: `an intact ${name === 'Unknown' ? 'frame' : name}`,
    received,
    source: PART_3,
  });
  if (name === 'Enciphered' || collisionAt !== undefined) return undefined;
  if (damage) return damaged(`a damaged one (${damage})`);
  if (crcOk === false) return damaged(bytes.length < 3 ? 'one too short to hold a CRC' : 'one with a wrong CRC');
  if (parityOk === false) return damaged('one with a wrong parity bit');
  // With no CRC to vouch for it, a scrap of noise after a request would pass for an ATQA.
  if (name === 'ATQA' && (bytes.length !== 2 || frame.lastByteBits)) return damaged('one that is not 16 bits long');
  const wholeUid = name === 'UID' && previous?.hex.length === 4;
  return wholeUid && bccOf(bytes) !== 0 ? damaged('one with a wrong BCC') : undefined;
}

/** `body` is an intact frame without its CRC. */
export function formatObjections(frame: NamedFrame, body: Uint8Array): Objection[] {
  if (frame.collisionAt !== undefined) return [];
  return [...lengthAndCoding(frame, body), ...reservedValues(frame, body), ...blockFormat(frame)];
}
