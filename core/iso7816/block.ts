// The blocks of T=1 (ISO/IEC 7816-3:2006, 11.3).
import { fromHex, toHex } from '../hex.ts';
import { xorOf } from './parameters.ts';

export const MAX_INF_BYTES = 254;
const PROLOGUE_BYTES = 3;
const CONTROLS = ['RESYNCH', 'IFS', 'ABORT', 'WTX'] as const;
const R_ERRORS = ['none', 'EDC', 'other'] as const;

export type Control = `S(${(typeof CONTROLS)[number]} ${'request' | 'response'})`;
export type RError = (typeof R_ERRORS)[number];

/** `inf` is hexadecimal. */
export type Block =
  | { name: 'I-block'; ns: number; more: boolean; inf: string }
  | { name: 'R-block'; nr: number; error: RError }
  | { name: Control; inf?: string };

export type InvalidBlock = { name: 'invalid block'; flaw: string; error: Exclude<RError, 'none'> };

/** The CRC is the variant that the CCID driver computes. Whether the standard means just that one is not known. */
function edcOf(bytes: readonly number[] | Uint8Array, crc: boolean): number[] {
  if (!crc) return [xorOf(bytes)];
  let register = 0xffff;
  for (const byte of bytes) {
    register ^= byte;
    for (let bit = 0; bit < 8; bit++) register = (register >> 1) ^ (register & 1 ? 0x8408 : 0);
  }
  return [register >> 8, register & 0xff];
}

/** As far as the bytes so far announce it. */
export function blockLength(bytes: ArrayLike<number>, crc: boolean): number {
  return bytes.length < PROLOGUE_BYTES ? PROLOGUE_BYTES : PROLOGUE_BYTES + bytes[2]! + (crc ? 2 : 1);
}

/** Any PCB, with the right length and check code. */
export function framed(pcb: number, inf: string, crc: boolean): Uint8Array {
  const bytes = [0, pcb, inf.length / 2, ...fromHex(inf)];
  return Uint8Array.from([...bytes, ...edcOf(bytes, crc)]);
}

export function encodeBlock(block: Block, crc: boolean): Uint8Array {
  if (block.name === 'I-block') return framed((block.ns << 6) | (block.more ? 0x20 : 0), block.inf, crc);
  if (block.name === 'R-block') return framed(0x80 | (block.nr << 4) | R_ERRORS.indexOf(block.error), '', crc);
  const code = CONTROLS.findIndex((control) => block.name.includes(control));
  return framed((block.name.endsWith('request)') ? 0xc0 : 0xe0) | code, block.inf ?? '', crc);
}

export function decodeBlock(bytes: Uint8Array, crc: boolean): Block | InvalidBlock {
  const invalid = (flaw: string, error: InvalidBlock['error'] = 'other'): InvalidBlock => ({
    name: 'invalid block',
    flaw,
    error,
  });
  const [nad, pcb = 0, length = 0] = bytes;
  if (bytes.length !== blockLength(bytes, crc)) return invalid('a length that does not fit LEN');
  const end = PROLOGUE_BYTES + length;
  if (toHex(bytes.subarray(end)) !== toHex(edcOf(bytes.subarray(0, end), crc))) return invalid('a wrong EDC', 'EDC');
  if (nad === 0xff || length > MAX_INF_BYTES) return invalid('NAD or LEN of FF');
  const inf = toHex(bytes.subarray(PROLOGUE_BYTES, end));
  if ((pcb & 0x9f) === 0) return { name: 'I-block', ns: pcb >> 6, more: (pcb & 0x20) !== 0, inf };
  const error = R_ERRORS[pcb & 15];
  if ((pcb & 0xe0) === 0x80 && error)
    return length === 0 ? { name: 'R-block', nr: (pcb >> 4) & 1, error } : invalid('INF in an R-block');
  const control = CONTROLS[pcb & 0x1f];
  if (pcb < 0xc0 || !control) return invalid(`the undefined PCB ${toHex([pcb])}`);
  const name: Control = `S(${control} ${pcb & 0x20 ? 'response' : 'request'})`;
  if (length !== (control === 'IFS' || control === 'WTX' ? 1 : 0)) return invalid(`a wrong LEN for ${name}`);
  if (control === 'IFS' && (inf === '00' || inf === 'FF')) return invalid(`the reserved IFS ${inf}`);
  return length > 0 ? { name, inf } : { name };
}

/** Hexadecimal, in pieces of at most `size` bytes. */
export function chainOf(hex: string, size: number): string[] {
  return hex.match(new RegExp(`.{1,${2 * size}}`, 'g')) ?? [''];
}
