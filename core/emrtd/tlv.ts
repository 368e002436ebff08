// BER-TLV, as the files, the secure messaging and the certificates of a passport use it.
import { concatBytes } from '@noble/hashes/utils.js';
import { toHex } from '../hex.ts';

/** Bytes from a passport that do not have the form that they must. The message completes "it is malformed: …". */
export class MalformedError extends Error {
  override name = 'MalformedError';
}

export interface Tlv {
  /** All bytes of the tag: 0x5f1f. */
  tag: number;
  value: Uint8Array;
  /** The whole object as it was read, which is what hashes and signatures cover. */
  raw: Uint8Array;
}

export interface TlvHeader {
  tag: number;
  headerLength: number;
  /** Undefined in the indefinite form, which some issuers use in EF.SOD. */
  length?: number;
}

const MAX_DEPTH = 32;

export function headerOf(bytes: Uint8Array): TlvHeader {
  let at = 0;
  const next = (): number => {
    if (at >= bytes.length) throw new MalformedError('it ends inside a tag or a length');
    return bytes[at++]!;
  };
  let tag = next();
  for (let more = (tag & 0x1f) === 0x1f; more; more = (tag & 0x80) !== 0) {
    if (at === 3) throw new MalformedError('a tag is longer than three bytes');
    tag = tag * 256 + next();
  }
  const first = next();
  if (first < 0x80) return { tag, headerLength: at, length: first };
  if (first === 0x80 && bytes[0]! & 0x20) return { tag, headerLength: at };
  if (first === 0x80 || first > 0x84) throw new MalformedError(`a length begins with ${toHex([first])}`);
  let length = 0;
  for (let count = first & 0x7f; count > 0; count--) length = length * 256 + next();
  return { tag, headerLength: at, length };
}

/** The first object in `bytes`. */
export function readTlv(bytes: Uint8Array, depth = 0): Tlv {
  const { tag, headerLength, length } = headerOf(bytes);
  if (length !== undefined) {
    const end = headerLength + length;
    if (end > bytes.length) throw new MalformedError(`the object ${tagName(tag)} is cut short`);
    return { tag, value: bytes.subarray(headerLength, end), raw: bytes.subarray(0, end) };
  }
  if (depth > MAX_DEPTH) throw new MalformedError('its objects are nested too deeply');
  let end = headerLength;
  while (bytes[end] !== 0 || bytes[end + 1] !== 0) end += readTlv(bytes.subarray(end), depth + 1).raw.length;
  return { tag, value: bytes.subarray(headerLength, end), raw: bytes.subarray(0, end + 2) };
}

/** Objects that follow one another and fill `bytes`. */
export function readTlvs(bytes: Uint8Array): Tlv[] {
  const objects: Tlv[] = [];
  for (let at = 0; at < bytes.length; at += objects.at(-1)!.raw.length) objects.push(readTlv(bytes.subarray(at)));
  return objects;
}

function bytesOf(number: number): number[] {
  return number < 256 ? [number] : [...bytesOf(Math.floor(number / 256)), number % 256];
}

function tagName(tag: number): string {
  return toHex(bytesOf(tag));
}

export function tlv(tag: number, ...parts: readonly Uint8Array[]): Uint8Array {
  const value = concatBytes(...parts);
  const length = bytesOf(value.length);
  const lengthField = value.length < 0x80 ? length : [0x80 + length.length, ...length];
  return concatBytes(Uint8Array.from([...bytesOf(tag), ...lengthField]), value);
}

export function expectTag(object: Tlv | undefined, tag: number): Tlv {
  if (object?.tag === tag) return object;
  throw new MalformedError(
    `${object ? `tag ${tagName(object.tag)}` : 'nothing'} stands where tag ${tagName(tag)} is due`,
  );
}

/** What a constructed object holds. It must have this tag. */
export function childrenOf(object: Tlv | undefined, tag: number): Tlv[] {
  return readTlvs(expectTag(object, tag).value);
}

export function withTag(objects: readonly Tlv[], tag: number): Tlv | undefined {
  return objects.find((object) => object.tag === tag);
}
