// The demodulators read an envelope with one value for each carrier period, a "tick", and count time in ticks.
import { type BitRate, type CardType, etuOf, periods } from '../constants.ts';
import type { Frame } from '../frame.ts';
import type { Interval } from '../line-code.ts';

export const SUBCARRIER_TICKS = 16;

/** The longest frame of ISO/IEC 14443-4 has 4096 bytes. Reading stops a little beyond. */
export const MOST_BYTES = 4200;

export const CUT_SHORT = 'The record ends inside this frame.';

export function etuTicks(bitRate: BitRate): number {
  return Math.round(etuOf(bitRate) / periods(1));
}

/** The parts of a Type B frame. */
export interface Framing {
  sof: Interval;
  /** The lows of each character, the start bit's first. */
  characters: Interval[][];
  eof?: Interval;
}

/** What a demodulator makes of the signal from some point on. */
export interface Reception extends Omit<Frame, 'hex'> {
  bytes: Uint8Array;
  /** Its content proves it to be a frame, as a right CRC does. Otherwise it only looks like one. */
  certain: boolean;
  /** Where the reader lowered its field. */
  lows?: Interval[];
  framing?: Framing;
}

/** A stretch in which the reader lowers its field, whether or not it holds a whole frame. */
export interface Burst extends Interval {
  type: CardType;
  bitRate: BitRate;
  /** From half-way down to half-way up. An edge outside the record lies at ± Infinity. */
  lows: Interval[];
  /** The unmodulated envelope. */
  level: number;
}
