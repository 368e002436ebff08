// CRC_A and CRC_B of ISO/IEC 14443-3, Annex B: x^16 + x^12 + x^5 + 1, reflected, low byte first.
import type { CardType } from './constants.ts';

export function crcOf(type: CardType, bytes: Iterable<number>): [low: number, high: number] {
  let register = type === 'A' ? 0x6363 : 0xffff;
  for (const byte of bytes) {
    register ^= byte;
    for (let bit = 0; bit < 8; bit++) register = register & 1 ? (register >>> 1) ^ 0x8408 : register >>> 1;
  }
  if (type === 'B') register ^= 0xffff;
  return [register & 0xff, register >>> 8];
}

export function withCrc(type: CardType, bytes: Uint8Array | readonly number[]): Uint8Array {
  return Uint8Array.from([...bytes, ...crcOf(type, bytes)]);
}

export function endsInCrc(type: CardType, bytes: Uint8Array): boolean {
  if (bytes.length < 3) return false;
  const [low, high] = crcOf(type, bytes.subarray(0, -2));
  return bytes.at(-2) === low && bytes.at(-1) === high;
}
