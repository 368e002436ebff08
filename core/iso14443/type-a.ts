// The activation frames of Type A, without their CRC (ISO/IEC 14443-3, 6; 14443-4, 5).
import { fromHex, toHex } from '../hex.ts';
import { type BitRates, type CardParameters, rateCodeOf, rateOfCode } from './parameters.ts';

export const REQA = 0x26;
export const WUPA = 0x52;
export const HLTA = [0x50, 0x00] as const;
/** SEL of cascade levels 1 to 3. */
export const SEL_CODES: readonly number[] = [0x93, 0x95, 0x97];
export const NVB_SELECT = 0x70;
export const CASCADE_TAG = 0x88;
export const SAK_UID_INCOMPLETE = 0x04;
export const SAK_PART_4 = 0x20;
export const RATS = 0xe0;
export const PPSS = 0xd0;

export function bccOf(bytes: Iterable<number>): number {
  return [...bytes].reduce((sum, byte) => sum ^ byte, 0);
}

/** UID CLn and BCC, five bytes for each cascade level of a UID of 4, 7 or 10 bytes. */
export function cascadeLevelsOf(uid: Uint8Array): Uint8Array[] {
  const last = uid.length <= 4;
  const part = last ? [...uid] : [CASCADE_TAG, ...uid.subarray(0, 3)];
  return [Uint8Array.from([...part, bccOf(part)]), ...(last ? [] : cascadeLevelsOf(uid.subarray(3)))];
}

export function encodeAtqa(cascadeLevels: number): Uint8Array {
  return Uint8Array.of(((cascadeLevels - 1) << 6) | 0x04, 0x00);
}

/** How many bits of UID CLn an ANTICOLLISION with this NVB carries. */
export function uidBitsOf(nvb: number): number {
  return ((nvb >> 4) - 2) * 8 + (nvb & 0x0f);
}

/** ANTICOLLISION with the first `bits` bits of UID CLn. Its last byte has `bits % 8` valid bits, if not 0. */
export function encodeAnticollision(level: number, uidPart: Uint8Array, bits: number): Uint8Array {
  const known = uidPart.slice(0, Math.ceil(bits / 8));
  if (bits % 8) known[known.length - 1]! &= (1 << (bits % 8)) - 1;
  return Uint8Array.of(SEL_CODES[level - 1]!, 0x20 + ((bits >> 3) << 4) + (bits % 8), ...known);
}

export interface Rats {
  fsdi: number;
  cid: number;
}

export function encodeRats({ fsdi, cid }: Rats): Uint8Array {
  return Uint8Array.of(RATS, (fsdi << 4) | cid);
}

export function decodeRats(bytes: Uint8Array): Rats | undefined {
  return bytes.length === 2 && bytes[0] === RATS ? { fsdi: bytes[1]! >> 4, cid: bytes[1]! & 0x0f } : undefined;
}

export interface Ats extends CardParameters {
  /** Hexadecimal. */
  historicalBytes: string;
}

export function encodeAts(ats: Ats): Uint8Array {
  const tc = (ats.cidSupported ? 2 : 0) | (ats.nadSupported ? 1 : 0);
  const body = [0x70 | ats.fsci, ats.rateCapability, (ats.fwi << 4) | ats.sfgi, tc, ...fromHex(ats.historicalBytes)];
  return Uint8Array.of(body.length + 1, ...body);
}

/** Absent bytes take their defaults. Undefined where TL or T0 disagrees with the length. */
export function decodeAts(bytes: Uint8Array): Ats | undefined {
  if (bytes.length === 0 || bytes[0] !== bytes.length) return undefined;
  const t0 = bytes[1] ?? 0x02;
  let at = Math.min(2, bytes.length);
  const ta = t0 & 0x10 ? bytes[at++] : 0x00;
  const tb = t0 & 0x20 ? bytes[at++] : 0x40;
  const tc = t0 & 0x40 ? bytes[at++] : 0x02;
  if (ta === undefined || tb === undefined || tc === undefined) return undefined;
  return {
    fsci: t0 & 0x0f,
    fwi: tb >> 4,
    sfgi: tb & 0x0f,
    rateCapability: ta,
    cidSupported: (tc & 2) !== 0,
    nadSupported: (tc & 1) !== 0,
    historicalBytes: toHex(bytes.subarray(at)),
  };
}

export interface Pps {
  cid: number;
  rates: BitRates;
}

export function encodePps({ cid, rates }: Pps): Uint8Array {
  return Uint8Array.of(PPSS | cid, 0x11, (rateCodeOf(rates.picc) << 2) | rateCodeOf(rates.pcd));
}

export function decodePps(bytes: Uint8Array): Pps | undefined {
  const [ppss = 0, pps0 = 0, pps1 = 0] = bytes;
  if ((ppss & 0xf0) !== PPSS || bytes.length !== (pps0 & 0x10 ? 3 : 2)) return undefined;
  return { cid: ppss & 0x0f, rates: { pcd: rateOfCode(pps1), picc: rateOfCode(pps1 >> 2) } };
}
