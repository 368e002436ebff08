import { InputError } from './errors.ts';

const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, '0'));

/** Upper case, no separators. */
export function toHex(bytes: Iterable<number>): string {
  let text = '';
  for (const byte of bytes) text += PAIRS[byte] ?? byte.toString(16).toUpperCase();
  return text;
}

/** Accepts spaces and colons between the digits. */
export function fromHex(text: string): Uint8Array {
  const digits = text.replace(/[\s:]/g, '');
  if (digits.length % 2 === 1 || /[^0-9a-f]/i.test(digits)) {
    throw new InputError(`"${text.slice(0, 40)}" is not a whole number of hexadecimal bytes.`);
  }
  // Letters of either case have bit 6 set, and count from 1 in their low four bits.
  const nibble = (at: number): number => (digits.charCodeAt(at) & 15) + 9 * (digits.charCodeAt(at) >> 6);
  return new Uint8Array(digits.length / 2).map((_, index) => 16 * nibble(2 * index) + nibble(2 * index + 1));
}

export function spacedHex(hex: string): string {
  return hex.replace(/(..)(?=.)/g, '$1 ');
}
