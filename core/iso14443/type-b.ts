// The activation frames of Type B, without their CRC (ISO/IEC 14443-3, 7).
import { fromHex, toHex } from '../hex.ts';
import { type BitRates, type CardParameters, rateCodeOf, rateOfCode } from './parameters.ts';

export const APF = 0x05;
export const ATQB = 0x50;
export const HLTB = 0x50;
export const ATTRIB = 0x1d;

export interface RequestB {
  wakeUp: boolean;
  afi: number;
  /** N = 2 to this power. Codes above 4 are RFU. */
  slotCode: number;
  /** The reader takes an ATQB with the byte that holds SFGI. */
  extendedAtqb?: true;
}

export function encodeRequestB({ wakeUp, afi, slotCode, extendedAtqb }: RequestB): Uint8Array {
  return Uint8Array.of(APF, afi, (extendedAtqb ? 0x10 : 0) | (wakeUp ? 0x08 : 0) | slotCode);
}

export function decodeRequestB(bytes: Uint8Array): RequestB | undefined {
  if (bytes.length !== 3 || bytes[0] !== APF) return undefined;
  const [, afi = 0, param = 0] = bytes;
  return { wakeUp: (param & 0x08) !== 0, afi, slotCode: param & 0x07, ...(param & 0x10 ? { extendedAtqb: true } : {}) };
}

/** Slots 2 to 16. */
export function encodeSlotMarker(slot: number): Uint8Array {
  return Uint8Array.of(((slot - 1) << 4) | APF);
}

export function decodeSlotMarker(bytes: Uint8Array): number | undefined {
  const [apn = 0] = bytes;
  return bytes.length === 1 && (apn & 0x0f) === APF && apn !== APF ? (apn >> 4) + 1 : undefined;
}

export interface Atqb extends CardParameters {
  /** Hexadecimal, four bytes each. */
  pupi: string;
  applicationData: string;
  /** b1: the card follows ISO/IEC 14443-4. b3 and b2: the least TR2. */
  protocolType: number;
}

/** An SFGI other than 0 makes it an extended ATQB. */
export function encodeAtqb(atqb: Atqb): Uint8Array {
  return Uint8Array.of(
    ATQB,
    ...fromHex(atqb.pupi + atqb.applicationData),
    atqb.rateCapability,
    (atqb.fsci << 4) | atqb.protocolType,
    (atqb.fwi << 4) | (atqb.nadSupported ? 2 : 0) | (atqb.cidSupported ? 1 : 0),
    ...(atqb.sfgi ? [atqb.sfgi << 4] : []),
  );
}

export function decodeAtqb(bytes: Uint8Array): Atqb | undefined {
  if (bytes[0] !== ATQB || bytes.length < 12 || bytes.length > 13) return undefined;
  const [rateCapability = 0, second = 0, third = 0, fourth = 0] = bytes.subarray(9);
  return {
    pupi: toHex(bytes.subarray(1, 5)),
    applicationData: toHex(bytes.subarray(5, 9)),
    rateCapability,
    fsci: second >> 4,
    protocolType: second & 0x0f,
    fwi: third >> 4,
    nadSupported: (third & 2) !== 0,
    cidSupported: (third & 1) !== 0,
    sfgi: fourth >> 4,
  };
}

export interface Attrib {
  pupi: string;
  /** Least TR0 and TR1, and whether SOF and EOF may be left out. */
  param1: number;
  rates: BitRates;
  fsdi: number;
  /** Param 3: confirms the card's protocol type. */
  protocolType: number;
  cid: number;
  /** The higher layer's data, hexadecimal. */
  inf: string;
}

export function encodeAttrib({ pupi, param1, rates, fsdi, protocolType, cid, inf }: Attrib): Uint8Array {
  const param2 = (rateCodeOf(rates.picc) << 6) | (rateCodeOf(rates.pcd) << 4) | fsdi;
  return Uint8Array.of(ATTRIB, ...fromHex(pupi), param1, param2, protocolType, cid, ...fromHex(inf));
}

export function decodeAttrib(bytes: Uint8Array): Attrib | undefined {
  if (bytes[0] !== ATTRIB || bytes.length < 9) return undefined;
  const [param1 = 0, param2 = 0, protocolType = 0, param4 = 0] = bytes.subarray(5);
  return {
    pupi: toHex(bytes.subarray(1, 5)),
    param1,
    rates: { pcd: rateOfCode(param2 >> 4), picc: rateOfCode(param2 >> 6) },
    fsdi: param2 & 0x0f,
    protocolType,
    cid: param4 & 0x0f,
    inf: toHex(bytes.subarray(9)),
  };
}
