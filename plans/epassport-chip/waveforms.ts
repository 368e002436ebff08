// Tables L.4 to L.7 and L.9 to L.14. Where a table says "at most", the nominal value lies a tolerance below that.
import { type BitRate, type CardType, periods } from '../../core/iso14443/constants.ts';
import type { EdgeShape, Modulation, PauseShape } from '../../core/iso14443/test-signal.ts';
import { EDGE_TOLERANCE, RESIDUAL_TOLERANCE } from '../shared/card/limits.ts';

type FastRow = readonly [t1: number, t2: number, t3: number, residual: number];
type FastRate = Exclude<BitRate, 106>;

const atMost = (residual: number): number => residual - RESIDUAL_TOLERANCE;

const NOMINAL_PAUSE: PauseShape = {
  type: 'A',
  bitRate: 106,
  t1: 3e-6,
  t2: 0.5e-6,
  t3: 1.5e-6 - periods(1),
  t4: 0.4e-6,
  residual: 0,
};
/** With the 5 % that "95 %" leaves, a pause would never cross the threshold that times it. */
const SHALLOW_RESIDUAL = 0.04;

/** In carrier periods: Table L.5, then the odd and the even conditions of Tables L.10 to L.12. */
const FAST_PAUSES: Record<FastRate, readonly [FastRow, FastRow, FastRow]> = {
  212: [
    [20, 14, 6, 0.15],
    [20, 14, 6, 0.2],
    [20, 16, 7, atMost(0.05)],
  ],
  424: [
    [10, 6, 6, 0.3],
    [10, 6, 6, 0.35],
    [10, 7, 7, atMost(0.15)],
  ],
  848: [
    [5, 3, 6, 0.55],
    [5, 3, 6, 0.6],
    [5, 3, 7, atMost(0.3)],
  ],
};

function fastPause(bitRate: FastRate, [t1, t2, t3, residual]: FastRow): PauseShape {
  return { type: 'A', bitRate, t1: periods(t1), t2: periods(t2), t3: periods(t3), residual };
}

function edges(bitRate: BitRate, index: number, share = 1): EdgeShape {
  return { type: 'B', bitRate, index, edge: share * (bitRate <= 212 ? 1e-6 : 0.8e-6) };
}

/** For L.4.2. */
export function nominalWaveform(type: CardType, bitRate: BitRate): Modulation {
  if (type === 'B') return edges(bitRate, 0.12, 1 - EDGE_TOLERANCE);
  return bitRate === 106 ? NOMINAL_PAUSE : fastPause(bitRate, FAST_PAUSES[bitRate][0]);
}

/** For L.4.3: at each field strength, the odd condition, then the even one. */
export function extremeWaveforms(type: CardType, bitRate: BitRate): Modulation[] {
  if (type === 'B') return [edges(bitRate, 0.08), edges(bitRate, 0.14)];
  if (bitRate !== 106) return FAST_PAUSES[bitRate].slice(1).map((row) => fastPause(bitRate, row));
  return [
    { ...NOMINAL_PAUSE, residual: SHALLOW_RESIDUAL },
    { ...NOMINAL_PAUSE, t3: 0.8e-6 },
  ];
}

/** As the tables number them. `field` counts the three field strengths from 0, and `waveform` the two shapes. */
export function conditionNumber({ type, bitRate }: Modulation, field: number, waveform: number): number {
  return (type === 'B' && bitRate > 212 ? 7 : 1) + 2 * field + waveform;
}
