// What reader and card tell each other at activation, coded alike for Types A and B.
import { BIT_RATES, type BitRate, periods } from './constants.ts';

/** Bytes, by FSDI or FSCI. Codes 9 to C came with the amendments of 2012. */
const FRAME_SIZES = [16, 24, 32, 40, 48, 64, 96, 128, 256, 512, 1024, 2048, 4096];
export const MAX_FRAME_SIZE_CODE = FRAME_SIZES.length - 1;
export const MAX_FWI = 14;

/** An RFU code reads as the greatest size. */
export function frameSizeOf(code: number): number {
  return FRAME_SIZES[Math.min(code, MAX_FRAME_SIZE_CODE)]!;
}

/** FWT in seconds, with its extension if any (ISO/IEC 14443-4, 7.2 and 7.3). The RFU value 15 reads as 4. */
export function frameWaitingTime(fwi: number, wtxm = 1): number {
  return periods(4096 * Math.min(2 ** (fwi > MAX_FWI ? 4 : fwi) * wtxm, 2 ** MAX_FWI));
}

/** SFGT in seconds. 0 asks for none, and so does the RFU value 15. */
export function startUpGuardTime(sfgi: number): number {
  return sfgi === 0 || sfgi === 15 ? 0 : periods(4096 * 2 ** sfgi);
}

/** The bit rate in each direction, named by the sender. */
export interface BitRates {
  pcd: BitRate;
  picc: BitRate;
}

export const BASE_RATES: BitRates = { pcd: 106, picc: 106 };

/** What a card offers. Both lists always hold 106. */
export interface RateCapability {
  pcd: BitRate[];
  picc: BitRate[];
  sameBothWays: boolean;
}

/** DRI, DSI and their like: 0 to 3. */
export function rateCodeOf(bitRate: BitRate): number {
  return BIT_RATES.indexOf(bitRate);
}

export function rateOfCode(code: number): BitRate {
  return BIT_RATES[code & 3]!;
}

/** TA(1) of the ATS and Bit_Rate_capability of the ATQB. With the RFU bit b4 set, only 106 kbit/s counts. */
export function decodeRateCapability(byte: number): RateCapability {
  const usable = byte & 0x08 ? 0 : byte;
  const listed = (bits: number): BitRate[] => BIT_RATES.filter((_, code) => code === 0 || (bits >> (code - 1)) & 1);
  return { pcd: listed(usable & 7), picc: listed((usable >> 4) & 7), sameBothWays: (usable & 0x80) !== 0 };
}

export function encodeRateCapability({ pcd, picc, sameBothWays }: RateCapability): number {
  const bits = (rates: BitRate[]): number => rates.reduce((sum, rate) => sum | ((1 << rateCodeOf(rate)) >> 1), 0);
  return (sameBothWays ? 0x80 : 0) | (bits(picc) << 4) | bits(pcd);
}

export function offers(capability: RateCapability, { pcd, picc }: BitRates): boolean {
  return capability.pcd.includes(pcd) && capability.picc.includes(picc) && (!capability.sameBothWays || pcd === picc);
}

/** What the ATS and the ATQB both state. */
export interface CardParameters {
  fsci: number;
  fwi: number;
  sfgi: number;
  /** The byte that `decodeRateCapability` reads. */
  rateCapability: number;
  cidSupported: boolean;
  nadSupported: boolean;
}

export function explainCard(card: CardParameters): string {
  const { pcd, picc } = decodeRateCapability(card.rateCapability);
  const fields = [card.cidSupported && 'CID', card.nadSupported && 'NAD'].filter(Boolean).join(' and ');
  const rates = `up to ${pcd.at(-1)} kbit/s to the card and ${picc.at(-1)} back`;
  return `FSC ${frameSizeOf(card.fsci)}, FWI ${card.fwi}, SFGI ${card.sfgi}, ${rates}, ${fields || 'no CID or NAD'}`;
}

export function explainRates({ pcd, picc }: BitRates): string {
  return pcd === picc ? `${pcd} kbit/s both ways` : `${pcd} kbit/s to the card, ${picc} kbit/s back`;
}
