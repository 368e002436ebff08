// Type A from the reader: modified Miller code on pauses (ISO/IEC 14443-2, 8.1).
import { extremeOf } from '../../signal/statistics.ts';
import { BIT_RATES, type BitRate } from '../constants.ts';
import { endsInCrc } from '../crc.ts';
import { type Interval, typeABytes } from '../line-code.ts';
import { REQA, WUPA } from '../type-a.ts';
import { Slicer } from './slicer.ts';
import { CUT_SHORT, etuTicks, MOST_BYTES, type Reception } from './ticks.ts';

/** In ticks: more than twice what 106 kbit/s allows. */
export const LONGEST_PAUSE = 100;
/** In etu. Lows as long as this are a card's subcarrier, which reads as all ones at 848 kbit/s. */
const SQUARE_WAVE = 0.42;

/** The distance of two pauses in half bits, if it is one that the code has: 2, 3 or 4. */
export function halfBitsBetween(first: Interval, second: Interval, bitRate: BitRate): number | undefined {
  const exact = (2 * (second.start - first.start)) / etuTicks(bitRate);
  const whole = Math.round(exact);
  return whole >= 2 && whole <= 4 && Math.abs(exact - whole) < 0.4 ? whole : undefined;
}

/** One transmitter makes all its pauses much alike. The lows of other codes come in single and double lengths. */
export function areAlike(first: Interval, second: Interval): boolean {
  const [a, b] = [first.end - first.start, second.end - second.start];
  return Math.abs(a - b) < Math.max(3, 0.42 * Math.max(a, b));
}

/** The data bits, from the half bit in which each pause lies. Start and end of communication are dropped. */
function bitsOf(halfBits: readonly number[]): number[] {
  const last = halfBits.at(-1)!;
  const bits: number[] = new Array(Math.ceil(last / 2)).fill(0);
  for (const half of halfBits) if (half % 2 === 1) bits[half >> 1] = 1;
  return bits.slice(1);
}

/** Reads pauses that fall from `high` soon after `from`. Without a frame, it tells how far they went on. */
export function readReaderA(ticks: Float32Array, from: number, high: number): Reception | number {
  const slicer = new Slicer(ticks, from, { high, low: ticks[extremeOf(ticks, from, from + 64, -1)]! });
  const first = slicer.nextLow(from + 64, LONGEST_PAUSE);
  let next = first && first.end < Infinity ? slicer.nextLow(first.start + 1.75 * 128, LONGEST_PAUSE) : undefined;
  if (!first || !next) return from;
  // After the start bit's pause the next comes 1 or 1.5 etu later, which no two bit rates have in common.
  const second = next;
  const bitRate = BIT_RATES.find((rate) => (halfBitsBetween(first, second, rate) ?? 4) < 4);
  if (!bitRate) return from;

  const etu = etuTicks(bitRate);
  const lows = [first];
  const halfBits = [0];
  for (; next && lows.length < 9 * MOST_BYTES; next = slicer.nextLow(next.start + 2.3 * etu, LONGEST_PAUSE)) {
    const distance = halfBitsBetween(lows.at(-1)!, next, bitRate);
    const half = halfBits.at(-1)!;
    if (!distance || (distance === 4 && half % 2 === 0) || next.end === Infinity) break;
    if (bitRate > 106 && !areAlike(first, next)) break;
    lows.push(next);
    halfBits.push(half + distance);
  }

  const { start: lastStart, end } = lows.at(-1)!;
  const cut = lastStart + 2.1 * etu + (end - lastStart) >= ticks.length;
  // A card may change its load as soon as the frame is over, which looks like one more pause that never ends.
  const broken = next !== undefined && next.end < Infinity;
  const bits = bitsOf(halfBits);
  const { bytes, lastByteBits, parityErrors } = typeABytes(bits);
  const isRequest = bits.length === 7 && (bytes[0] === REQA || bytes[0] === WUPA) && !broken;
  const certain = isRequest || (!lastByteBits && endsInCrc('A', bytes));
  const meanWidth = lows.reduce((sum, low) => sum + low.end - low.start, 0) / lows.length;
  // At 106 kbit/s parity says little: some cards' ciphers cover it.
  const plausible =
    bitRate === 106
      ? bits.length >= (broken || cut ? 18 : 7) && lows.every((low) => areAlike(first, low))
      : bytes.length >= 3 &&
        (cut || !lastByteBits) &&
        parityErrors <= bytes.length / 8 &&
        meanWidth < SQUARE_WAVE * etu;
  if (!certain && !plausible) return end;
  const damage = cut && !certain ? CUT_SHORT : broken ? 'Its pauses leave the bit grid.' : undefined;
  return {
    start: first.start,
    end,
    direction: 'pcd',
    type: 'A',
    bitRate,
    bytes,
    certain,
    lows,
    ...(lastByteBits && { lastByteBits }),
    ...(bits.length >= 9 && { parityOk: parityErrors === 0 }),
    ...(damage && { damage }),
  };
}
