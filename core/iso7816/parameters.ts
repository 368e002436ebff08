// The codes and defaults of ISO/IEC 7816-3, as its 2006 edition has them.

export const VOLTAGE_CLASSES = ['A', 'B', 'C'] as const;
export type VoltageClass = (typeof VOLTAGE_CLASSES)[number];
export const NOMINAL_VOLTS: Record<VoltageClass, number> = { A: 5, B: 3, C: 1.8 };

export type Protocol = 0 | 1;
export type Convention = 'direct' | 'inverse';

/** In the order of their code X. */
export const CLOCK_STOPS = ['none', 'low', 'high', 'either'] as const;
export type ClockStop = (typeof CLOCK_STOPS)[number];

/** FI and DI for F = 372 and D = 1. */
export const DEFAULT_RATE = 0x11;
export const INITIAL_CLOCKS_PER_ETU = 372;
export const INITIAL_WAIT_ETU = 9600;
export const BLOCK_GUARD_ETU = 22;
export const DEFAULT_IFS = 32;
export const RESET_CLOCKS = 400;
export const ATR_WINDOW_CLOCKS = [400, 40_000] as const;

/** 0 stands for a reserved code. */
const FI = [372, 372, 558, 744, 1116, 1488, 1860, 0, 0, 512, 768, 1024, 1536, 2048, 0, 0];
const FMAX_MHZ = [4, 5, 6, 8, 12, 16, 20, 0, 0, 5, 7.5, 10, 15, 20, 0, 0];
const DI = [0, 1, 2, 4, 8, 16, 32, 64, 12, 20, 0, 0, 0, 0, 0, 0];

/** What TA1 or PPS1 says. A reserved code leaves its part undefined. */
export function rateOf(code: number): { f?: number; d?: number; maxClockHz?: number } {
  return {
    f: FI[code >> 4] || undefined,
    d: DI[code & 15] || undefined,
    maxClockHz: 1e6 * FMAX_MHZ[code >> 4]! || undefined,
  };
}

export function isKnownRate(code: number): boolean {
  const { f, d } = rateOf(code);
  return f !== undefined && d !== undefined;
}

export function clocksPerEtuOf(code: number): number {
  const { f, d } = rateOf(code);
  return f && d ? f / d : INITIAL_CLOCKS_PER_ETU;
}

export function describeRate(code: number): string {
  const { f = 'reserved', d = 'reserved' } = rateOf(code);
  return `F = ${f}, D = ${d}`;
}

/** The class whose nominal supply is nearest. */
export function classAt(volts: number): VoltageClass {
  if (volts > 4) return 'A';
  return volts > 2.4 ? 'B' : 'C';
}

export function xorOf(bytes: Iterable<number>): number {
  let sum = 0;
  for (const byte of bytes) sum ^= byte;
  return sum;
}
