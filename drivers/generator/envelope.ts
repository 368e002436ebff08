// The envelope that a generator's second channel plays, to modulate the first.
import { InstrumentError } from '../../core/errors.ts';
import { fromHex } from '../../core/hex.ts';
import { type BitRate, CARRIER_HZ, periods } from '../../core/iso14443/constants.ts';
import { typeAPauses, typeBLows } from '../../core/iso14443/line-code.ts';
import { type Modulation, NOMINAL_FRAMING, type ReaderOrder, testSignal } from '../../core/iso14443/test-signal.ts';
import { formatValue } from '../../core/units.ts';

/** A 33500B without its memory option. */
const MOST_POINTS = 1_000_000;
const RATES_HZ = [4 * CARRIER_HZ, 2 * CARRIER_HZ, CARRIER_HZ];
/** Plain carrier around each frame, in which its first and last edge lie. */
export const MARGIN = 4e-6;
/** In carrier periods, near the middle of what ISO/IEC 14443-2 allows. The antenna slows the edges further. */
const USUAL_T1: Record<BitRate, number> = { 106: 36, 212: 18, 424: 9, 848: 4.5 };

export interface Envelope {
  /** From 0 to 1. It begins and ends at 1, where the channel rests between bursts. */
  levels: Float32Array;
  rateHz: number;
}

/** Seconds from the start of the envelope. */
export interface Placed {
  order: ReaderOrder;
  start: number;
  end: number;
}

function modulationOf({ modulation, type, bitRate }: ReaderOrder): Modulation {
  if (modulation) return modulation;
  if (type === 'B') return { type, bitRate, index: 0.11, edge: periods(4) };
  const t1 = periods(USUAL_T1[bitRate]);
  return { type, bitRate, t1, t2: 0.8 * t1, t3: 0.15 * t1, residual: 0 };
}

export function placedAt(start: number, order: ReaderOrder): Placed {
  const [bytes, modulation] = [fromHex(order.hex), modulationOf(order)];
  const length =
    modulation.type === 'A'
      ? typeAPauses(bytes, order.bitRate, order.lastByteBits, order.parityOk).at(-1)! + modulation.t1
      : typeBLows(bytes, order.bitRate, order.typeBFraming ?? NOMINAL_FRAMING).at(-1)!.end;
  return { order, start, end: start + length };
}

/** As finely as the memory allows. A shape that a test prescribes is played at the finest rate or not at all. */
export function envelopeOf(
  frames: readonly Placed[],
  fieldOffs: readonly (readonly [number, number])[],
  seconds: number,
): Envelope {
  const rates = frames.some(({ order }) => order.modulation) ? RATES_HZ.slice(0, 1) : RATES_HZ;
  const rateHz = rates.find((rate) => rate * seconds <= MOST_POINTS);
  if (!rateHz)
    throw new InstrumentError(`A waveform of ${formatValue(seconds, 's')} does not fit the generator’s memory.`);
  const levels = new Float32Array(Math.floor(seconds * rateHz)).fill(1);
  for (const { order, start, end } of frames) {
    const first = Math.ceil((start - MARGIN / 2) * rateHz);
    const count = Math.min(levels.length, Math.floor((end + MARGIN) * rateHz)) - first;
    levels.set(
      testSignal(
        order,
        modulationOf(order),
        { startTime: first / rateHz - start, sampleInterval: 1 / rateHz, count },
        0,
      ),
      first,
    );
  }
  for (const [from, to] of fieldOffs) levels.fill(0, Math.round(from * rateHz), Math.round(to * rateHz));
  return { levels, rateHz };
}
