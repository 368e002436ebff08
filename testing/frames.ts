import { fromHex, toHex } from '../core/hex.ts';
import { withCrc } from '../core/iso14443/crc.ts';

/** Frames 1 ms apart from text such as ">26 <0400 >E080+": ">" is the reader, "<" the card, "+" a CRC, "!" a wrong one. */
export function framesOf(type, text) {
  return text
    .trim()
    .split(/\s+/)
    .map((word, index) => {
      const body = fromHex(word.replace(/[<>+!]/g, ''));
      const bytes = /[+!]$/.test(word) ? withCrc(type, body) : body;
      if (word.endsWith('!')) bytes[bytes.length - 1] ^= 0xff;
      const direction = word.startsWith('>') ? 'pcd' : 'picc';
      return { start: index * 1e-3, end: index * 1e-3 + 2e-4, direction, type, bitRate: 106, hex: toHex(bytes) };
    });
}
