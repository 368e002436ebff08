/** fc, ISO/IEC 14443-2, 6.1. */
export const CARRIER_HZ = 13.56e6;
/** fs = fc/16. */
export const SUBCARRIER_HZ = CARRIER_HZ / 16;

export const CARD_TYPES = ['A', 'B'] as const;
export type CardType = (typeof CARD_TYPES)[number];

/** Nominal kbit/s of fc/128, fc/64, fc/32 and fc/16. */
export const BIT_RATES = [106, 212, 424, 848] as const;
export type BitRate = (typeof BIT_RATES)[number];

/** Seconds in a number of carrier periods. */
export function periods(count: number): number {
  return count / CARRIER_HZ;
}

/** One elementary time unit, in seconds. */
export function etuOf(bitRate: BitRate): number {
  return periods((128 * 106) / bitRate);
}
