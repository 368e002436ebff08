// From bytes to the times at which a signal is modulated (ISO/IEC 14443-2, 8 and 9; 14443-3, 6.1.5 and 7.1).
// Times are seconds from the frame's first edge.
import { type BitRate, etuOf, periods } from './constants.ts';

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
export function typeABits(bytes: Uint8Array, lastByteBits = 8, parityOk = true): number[] {
  return [...bytes].flatMap((byte, index) => {
    const bits = bitsOf(byte, index === bytes.length - 1 ? lastByteBits : 8);
    // A frame that is to have a parity error gets it in its first byte.
    const odd = parityOk || index > 0 ? 1 : 0;
    return bits.length < 8 ? bits : [...bits, bits.reduce((parity, bit) => parity ^ bit, odd)];
  });
}

/**
 * The reverse of `typeABits`. A card's answer to a split ANTICOLLISION frame lacks the first `skippedBits` of its
 * first byte: they read as zeros, and that byte's parity bit does not count.
 */
export function typeABytes(
  bits: readonly number[],
  skippedBits = 0,
): { bytes: Uint8Array; lastByteBits?: number; parityErrors: number } {
  const length = bits.length + skippedBits;
  const bytes = new Uint8Array(Math.ceil(length / 9));
  let parityErrors = 0;
  for (let index = 0; index < bytes.length; index++) {
    const first = 9 * index - skippedBits;
    let parity = 1;
    for (let bit = Math.max(0, -first); bit < 8 && first + bit < bits.length; bit++) {
      bytes[index]! |= bits[first + bit]! << bit;
      parity ^= bits[first + bit]!;
    }
    if (first >= 0 && first + 8 < bits.length && bits[first + 8] !== parity) parityErrors++;
  }
  return { bytes, lastByteBits: (length % 9) % 8 || undefined, parityErrors };
}

/** Modified Miller: when each pause begins. Start and end of communication are coded as zeros. */
export function typeAPauses(bytes: Uint8Array, bitRate: BitRate, lastByteBits = 8, parityOk = true): number[] {
  const bits = [0, ...typeABits(bytes, lastByteBits, parityOk), 0];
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

const HALF_PERIOD = periods(8);

/** When the card's load is on, for each half period of the subcarrier that `isLoaded`. */
function loadedHalves(duration: number, isLoaded: (half: number) => boolean): Interval[] {
  const intervals: Interval[] = [];
  for (let half = 0; half < Math.round(duration / HALF_PERIOD); half++) {
    if (!isLoaded(half)) continue;
    const end = (half + 1) * HALF_PERIOD;
    if (half > 0 && isLoaded(half - 1)) intervals.at(-1)!.end = end;
    else intervals.push({ start: half * HALF_PERIOD, end });
  }
  return intervals;
}

/** BPSK: the subcarrier starts loaded, and is inverted during each of `lows`. */
function phaseKeyed(lows: readonly Interval[], duration: number): Interval[] {
  const inverted = new Uint8Array(Math.round(duration / HALF_PERIOD));
  for (const { start, end } of lows) inverted.fill(1, Math.round(start / HALF_PERIOD), Math.round(end / HALF_PERIOD));
  return loadedHalves(duration, (half) => half % 2 === inverted[half]);
}

/**
 * When a Type A card's load is on. Manchester code at 106 kbit/s. Above that BPSK: 32 subcarrier periods, a start bit
 * of 0, and the last parity bit inverted.
 */
export function typeACardLoad(bytes: Uint8Array, bitRate: BitRate, lastByteBits = 8): Interval[] {
  const etu = etuOf(bitRate);
  const data = typeABits(bytes, lastByteBits);
  if (bitRate === 106) {
    const bits = [1, ...data];
    return loadedHalves(bits.length * etu, (half) => half % 2 === 0 && bits[half >> 4] === (half % 16 < 8 ? 1 : 0));
  }
  const bits = [0, ...data.slice(0, -1), 1 - (data.at(-1) ?? 0)];
  const timeOf = (index: number): number => 64 * HALF_PERIOD + index * etu;
  const lows = bits.flatMap((bit, index) => (bit ? [] : [{ start: timeOf(index), end: timeOf(index + 1) }]));
  return phaseKeyed(lows, timeOf(bits.length));
}

export interface TypeBCardFraming extends TypeBFraming {
  /** Subcarrier periods before the SOF. */
  tr1Periods: number;
  /** How long the subcarrier stays on after the EOF. */
  subcarrierOffEtu: number;
}

/** When a Type B card's load is on. */
export function typeBCardLoad(bytes: Uint8Array, bitRate: BitRate, framing: TypeBCardFraming): Interval[] {
  const lows = delayed(typeBLows(bytes, bitRate, framing), 2 * framing.tr1Periods * HALF_PERIOD);
  return phaseKeyed(lows, lows.at(-1)!.end + framing.subcarrierOffEtu * etuOf(bitRate));
}

export function delayed<Each extends Interval>(intervals: readonly Each[], delay: number): Each[] {
  return intervals.map((each) => ({ ...each, start: each.start + delay, end: each.end + delay }));
}
