// When a frame may follow another, and how long it lasts (ISO/IEC 14443-3, 6.1 and 7.1).
import { fromHex } from '../hex.ts';
import { type BitRate, etuOf, periods } from './constants.ts';
import type { Frame } from './frame.ts';
import { typeABits } from './line-code.ts';

/** A frame that has no place in time yet. */
export type UnsentFrame = Omit<Frame, 'start' | 'end'>;

/** The order to send a frame. */
export interface Transmission extends UnsentFrame {
  /** Seconds from the end of the frame before. */
  delay: number;
  /** Seconds. Absent where any later time will do. */
  mayBeLateBy?: number;
}

/** Seconds in a number of subcarrier periods. */
export function subcarrierPeriods(count: number): number {
  return periods(16 * count);
}

/** The least frame delay time at each bit rate of the reader, in 1/fc, after a last bit of 0 and of 1. */
const LEAST_FDT: Record<BitRate, readonly [number, number]> = {
  106: [1172, 1236],
  212: [1140, 1172],
  424: [1124, 1140],
  848: [1116, 1124],
};
const BIT_GRID = periods(128);
const FDT_TOLERANCE = 0.4e-6;
const USUAL_TR0 = subcarrierPeriods(100);
const USUAL_TR1 = subcarrierPeriods(120);
/** Beyond the longest TR2 that a card can ask for. */
const USUAL_READER_DELAY = 1e-3;

/** The last bit that a Type A frame puts on the air, parity included. */
export function lastBitOf({ hex, lastByteBits }: Pick<Frame, 'hex' | 'lastByteBits'>): number {
  return typeABits(fromHex(hex.slice(-2)), lastByteBits).at(-1) ?? 0;
}

/** The first point of the card's bit grid that lies at least `after` seconds behind a command. */
export function frameDelayAfter(command: UnsentFrame, after = 0): number {
  const least = periods(LEAST_FDT[command.bitRate][lastBitOf(command)]!);
  return least + Math.max(0, Math.ceil((after - least) / BIT_GRID)) * BIT_GRID;
}

export interface TimingWish {
  after?: number;
  fdtOffset?: number;
  tr0?: number;
  tr1?: number;
}

/** A timing that a scenario spells out is the stimulus, so it must be met exactly. */
export function timingOf(
  { direction, type }: UnsentFrame,
  { after, fdtOffset, tr0, tr1 }: TimingWish,
  previous: Frame | undefined,
): Pick<Transmission, 'delay' | 'mayBeLateBy' | 'tr1'> {
  if (direction === 'pcd' || !previous) return { delay: after ?? USUAL_READER_DELAY };
  if (type === 'A') {
    const mayBeLateBy = fdtOffset === undefined ? FDT_TOLERANCE : 0;
    return { delay: frameDelayAfter(previous, after) + (fdtOffset ?? 0), mayBeLateBy };
  }
  const mayBeLateBy = tr0 === undefined && tr1 === undefined ? subcarrierPeriods(20) : 0;
  return { delay: tr0 ?? Math.max(USUAL_TR0, after ?? 0), mayBeLateBy, tr1: tr1 ?? USUAL_TR1 };
}

/** How long a frame lasts with nominal framing. */
export function durationOf({ type, bitRate, hex, lastByteBits = 8, tr1 = 0 }: UnsentFrame): number {
  const bytes = hex.length / 2;
  const etus = type === 'A' ? 1 + 9 * bytes - (lastByteBits < 8 ? 9 - lastByteBits : 0) : 13 + 11 * bytes + 10.5;
  return tr1 + etus * etuOf(bitRate);
}
