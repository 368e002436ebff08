import type { BitRate, CardType } from './constants.ts';

/** Who sends: the reader or the card. */
export type Direction = 'pcd' | 'picc';

/** The parts of a Type B frame, as a tester has timed them. */
export interface MeasuredFraming {
  sofLowEtu: number;
  sofHighEtu: number;
  leastEgtEtu: number;
  mostEgtEtu: number;
  eofEtu: number;
  /** A card's: from the end of its EOF to the frame's `end`. */
  subcarrierOffEtu?: number;
}

/** A frame as it was on the air, whether decoded from a waveform, sniffed or simulated. */
export interface Frame {
  /** Seconds, at the first and the last modulation edge. */
  start: number;
  end: number;
  direction: Direction;
  type: CardType;
  bitRate: BitRate;
  /** Upper case, CRC included, parity left out. */
  hex: string;
  /** Valid bits of the last byte, where it is not whole: 7 for REQA. */
  lastByteBits?: number;
  /** Type A: whether every parity bit was right. Absent where the source does not tell. */
  parityOk?: boolean;
  /** Type A: the first bit, counted from 0, at which two cards disagreed. The bits from there on mean nothing. */
  collisionAt?: number;
  /** A Type B card: seconds of unmodulated subcarrier between `start` and its SOF, where the source tells. */
  tr1?: number;
  measuredFraming?: MeasuredFraming;
  /** A tester's first frame after it has switched the field off: when the field came back. */
  fieldOnAt?: number;
  /** A tester's frame that waited for the sample's own field to end: since when it has seen none. */
  sampleFieldOffAt?: number;
  /** Why the bytes are incomplete or unreliable. */
  damage?: string;
}

/** A frame read in the light of the frames before it. */
export interface NamedFrame extends Frame {
  name: string;
  /** Its fields, in words. */
  explanation?: string;
  /** Null for a frame that carries no CRC. */
  crcOk: boolean | null;
}
