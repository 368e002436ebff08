// Command APDUs with short or extended lengths (ISO/IEC 7816-4, 5.1).
import { fromHex, toHex } from '../hex.ts';

export interface CommandApdu {
  cla: number;
  ins: number;
  p1: number;
  p2: number;
  /** Hexadecimal, empty for none. */
  data: string;
  /** The most bytes wanted back: 1 to 65 536. */
  le?: number;
}

export function encodeApdu({ cla, ins, p1, p2, data, le }: CommandApdu): Uint8Array {
  const bytes = fromHex(data);
  const extended = bytes.length > 255 || (le ?? 0) > 256;
  const field = (length: number): number[] => (extended ? [(length >> 8) & 0xff, length & 0xff] : [length & 0xff]);
  const body = [...(bytes.length > 0 ? [...field(bytes.length), ...bytes] : []), ...(le ? field(le) : [])];
  return Uint8Array.from([cla, ins, p1, p2, ...(extended ? [0] : []), ...body]);
}

/** Undefined where the length fields disagree with the length. */
export function decodeApdu(bytes: Uint8Array): CommandApdu | undefined {
  const [cla = 0, ins = 0, p1 = 0, p2] = bytes;
  if (p2 === undefined) return undefined;
  const width = bytes.length >= 7 && bytes[4] === 0 ? 2 : 1;
  const body = bytes.subarray(3 + width);
  const numberAt = (at: number): number => (width === 2 ? (body[at]! << 8) | body[at + 1]! : body[at]!);
  const lc = body.length > width ? numberAt(0) : 0;
  const leAt = lc > 0 ? width + lc : 0;
  if (body.length !== leAt && body.length !== leAt + width) return undefined;
  const apdu = { cla, ins, p1, p2, data: toHex(body.subarray(width, leAt)) };
  return body.length > leAt ? { ...apdu, le: numberAt(leAt) || 256 ** width } : apdu;
}
