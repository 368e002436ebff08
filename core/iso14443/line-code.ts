// From bytes to the times at which a signal is modulated (ISO/IEC 14443-2, 8 and 9; 14443-3, 6.1.5 and 7.1).
// Times are seconds from the frame's first edge.
import { type BitRate, etuOf } from './constants.ts';

export interface Interval {
  start: number;
  end: number;
}

export interface TypeBFraming {
  sofLowEtu: number;
  sofHighEtu: number;
  egtEtu: number;
  eofEtu: number;
}

function bitsOf(byte: number, count = 8): number[] {
  return Array.from({ length: count }, (_, bit) => (byte >> bit) & 1);
}

/** Data bits, least significant first, with an odd parity bit after each whole byte. */
export function typeABits(bytes: Uint8Array, lastByteBits = 8): number[] {
  return [...bytes].flatMap((byte, index) => {
    const bits = bitsOf(byte, index === bytes.length - 1 ? lastByteBits : 8);
    return bits.length < 8 ? bits : [...bits, bits.reduce((parity, bit) => parity ^ bit, 1)];
  });
}

/** Modified Miller: when each pause begins. Start and end of communication are coded as zeros. */
export function typeAPauses(bytes: Uint8Array, bitRate: BitRate, lastByteBits = 8): number[] {
  const bits = [0, ...typeABits(bytes, lastByteBits), 0];
  const etu = etuOf(bitRate);
  return bits.flatMap((bit, index) => {
    if (bit === 1) return [(index + 0.5) * etu];
    return bits[index - 1] === 1 ? [] : [index * etu];
  });
}

/** NRZ-L: when the line is at logic 0, from SOF to EOF. */
export function typeBLows(bytes: Uint8Array, bitRate: BitRate, framing: TypeBFraming): Interval[] {
  const etu = etuOf(bitRate);
  const lows: Interval[] = [];
  let time = 0;
  function send(level: number, lengthEtu: number): void {
    const end = time + lengthEtu * etu;
    const last = lows.at(-1);
    if (level === 0 && last?.end === time) last.end = end;
    else if (level === 0) lows.push({ start: time, end });
    time = end;
  }
  send(0, framing.sofLowEtu);
  send(1, framing.sofHighEtu);
  for (const byte of bytes) {
    for (const bit of [0, ...bitsOf(byte), 1]) send(bit, 1);
    send(1, framing.egtEtu);
  }
  send(0, framing.eofEtu);
  return lows;
}
