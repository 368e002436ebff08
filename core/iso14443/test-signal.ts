// What a card tester is told to send, and the waveform that a generator plays for it.
import { fromHex } from '../hex.ts';
import { type BitRate, CARRIER_HZ, etuOf } from './constants.ts';
import { type TypeBFraming, typeAPauses, typeBLows } from './line-code.ts';
import type { TimeBase } from './synthesis.ts';
import type { Transmission } from './transmission.ts';

/** Times in seconds, between the thresholds of ISO/IEC 14443-2. */
export interface PauseShape {
  type: 'A';
  bitRate: BitRate;
  t1: number;
  t2: number;
  t3: number;
  /** At 106 kbit/s only. */
  t4?: number;
  /** The share of the carrier that is left in a pause. */
  residual: number;
}

export interface EdgeShape {
  type: 'B';
  bitRate: BitRate;
  /** m, as a fraction. */
  index: number;
  /** tr and tf, in seconds. */
  edge: number;
}

export type Modulation = PauseShape | EdgeShape;

export interface ReaderOrder extends Transmission {
  /** Seconds after the frame for which to listen. The tester stops at the end of the first answer. */
  listen: number;
  /** Seconds for which the field goes off first. `delay` then counts from its return. */
  fieldOff?: number;
  /**
   * For a sample that makes a field of its own at times: `delay` counts from the end of that field, if it is on.
   * With `overlap` the tester switches its field off, and on again while the sample's is on.
   */
  sampleField?: 'overlap' | 'await';
  /** Any conforming shape will do if left out. */
  modulation?: Modulation;
  /** Where it is given, the tester reports the framing of this frame and of its answer. */
  typeBFraming?: TypeBFraming;
}

/** ISO/IEC 10373-6:2001/Amd 7, Table L.1. */
export const NOMINAL_FRAMING: TypeBFraming = { sofLowEtu: 10.5, sofHighEtu: 2.5, egtEtu: 1, eofEtu: 10.5 };

type Corner = readonly [time: number, level: number];

/** Where the line through two points reaches a level. */
function reaching(level: number, [t0, y0]: Corner, [t1, y1]: Corner): Corner {
  return [t0 + ((level - y0) * (t1 - t0)) / (y1 - y0), level];
}

/** Straight lines through the thresholds, timed from the start of t1. */
function pauseCorners({ bitRate, t1, t2, t3, t4, residual }: PauseShape): Corner[] {
  const [low, high] =
    bitRate === 106 ? [0.05, 0.9] : [residual + 0.1 * (1 - residual), residual + 0.9 * (1 - residual)];
  const fall: [Corner, Corner] = [
    [0, high],
    [t1 - t2, low],
  ];
  const [first, last]: [Corner, Corner] = [
    [t1, low],
    [t1 + t3, high],
  ];
  const knee: Corner = t4 === undefined ? [t1 + t3 / 2, (low + high) / 2] : [t1 + t4, 0.6];
  return [
    reaching(1, ...fall),
    reaching(residual, ...fall),
    reaching(residual, first, knee),
    knee,
    reaching(1, knee, last),
  ];
}

function cornersOf(order: ReaderOrder, modulation: Modulation): Corner[] {
  const bytes = fromHex(order.hex);
  if (modulation.type === 'A') {
    const pause = pauseCorners(modulation);
    return typeAPauses(bytes, order.bitRate, order.lastByteBits, order.parityOk).flatMap((start) =>
      pause.map(([time, level]): Corner => [start + time, level]),
    );
  }
  const low = (1 - modulation.index) / (1 + modulation.index);
  // tr and tf span 80 % of the edge.
  const half = Math.min(modulation.edge / 0.8, etuOf(order.bitRate)) / 2;
  return typeBLows(bytes, order.bitRate, order.typeBFraming ?? NOMINAL_FRAMING).flatMap(({ start, end }): Corner[] => [
    [start - half, 1],
    [start + half, low],
    [end - half, low],
    [end + half, 1],
  ]);
}

/** The frame from time 0, on a carrier of amplitude 1. With a `carrierHz` of 0, its envelope, for an AM input. */
export function testSignal(
  order: ReaderOrder,
  modulation: Modulation,
  { startTime, sampleInterval, count }: TimeBase,
  carrierHz: number = CARRIER_HZ,
): Float32Array {
  const corners = cornersOf(order, modulation);
  let next = 0;
  return Float32Array.from({ length: count }, (_, index) => {
    const time = startTime + index * sampleInterval;
    while ((corners[next]?.[0] ?? Infinity) <= time) next++;
    const [from, to] = [corners[next - 1], corners[next]];
    const level = from && to ? from[1] + ((to[1] - from[1]) * (time - from[0])) / (to[0] - from[0]) : 1;
    return level * Math.cos(2 * Math.PI * carrierHz * time);
  });
}
