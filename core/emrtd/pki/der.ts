// The few ASN.1 types that a passport's signatures need.
import { bytesToNumberBE, numberToVarBytesBE } from '@noble/curves/utils.js';
import { childrenOf, expectTag, MalformedError, type Tlv, tlv } from '../tlv.ts';

export const INTEGER = 0x02;
export const BIT_STRING = 0x03;
export const OCTET_STRING = 0x04;
export const NULL = 0x05;
export const OID = 0x06;
export const UTC_TIME = 0x17;
export const SEQUENCE = 0x30;
export const SET = 0x31;

/** Read as unsigned: some issuers leave out the leading zero. */
export function integerOf(object: Tlv | undefined): bigint {
  return bytesToNumberBE(expectTag(object, INTEGER).value);
}

export function integer(value: bigint | number): Uint8Array {
  const bytes = numberToVarBytesBE(BigInt(value));
  return tlv(INTEGER, new Uint8Array(bytes[0]! >> 7), bytes);
}

export function oidOf(object: Tlv | undefined): string {
  const { value } = expectTag(object, OID);
  if ((value.at(-1) ?? 0x80) & 0x80) throw new MalformedError('an object identifier is cut short');
  const arcs: number[] = [];
  let arc = 0;
  for (const byte of value) {
    arc = arc * 128 + (byte & 0x7f);
    if (byte & 0x80) continue;
    arcs.push(arc);
    arc = 0;
  }
  const root = Math.min(2, Math.floor(arcs[0]! / 40));
  return [root, arcs[0]! - 40 * root, ...arcs.slice(1)].join('.');
}

export function oidBytes(dotted: string): Uint8Array {
  const [root = 0, second = 0, ...rest] = dotted.split('.').map(Number);
  const base128 = (arc: number, more = 0): number[] => [
    ...(arc > 127 ? base128(Math.floor(arc / 128), 0x80) : []),
    (arc % 128) | more,
  ];
  return Uint8Array.from([40 * root + second, ...rest].flatMap((arc) => base128(arc)));
}

export function bitsOf(object: Tlv | undefined): Uint8Array {
  const { value } = expectTag(object, BIT_STRING);
  if (value[0] !== 0) throw new MalformedError('a key or signature is not a whole number of bytes');
  return value.subarray(1);
}

export function timeOf(object: Tlv | undefined): Date {
  const text = new TextDecoder().decode(object?.value);
  const century = object?.tag !== UTC_TIME ? '' : text < '50' ? '20' : '19';
  const time = new Date((century + text).replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)Z$/, '$1-$2-$3T$4:$5:$6Z'));
  if (!/^\d+Z$/.test(text) || Number.isNaN(time.getTime())) throw new MalformedError('a date cannot be read');
  return time;
}

export interface Algorithm {
  oid: string;
  /** Undefined whether left out or NULL: issuers write both (Doc 9303 part 10, 4.6.2). */
  parameters?: Tlv;
}

export function algorithmOf(object: Tlv | undefined): Algorithm {
  const [oid, parameters] = childrenOf(object, SEQUENCE);
  const isNull = parameters?.tag === NULL && parameters.value.length === 0;
  return { oid: oidOf(oid), parameters: isNull ? undefined : parameters };
}

/** Sound data may use an algorithm that we lack. That is no fault of the passport. */
export class UnsupportedError extends Error {
  override name = 'UnsupportedError';
}
