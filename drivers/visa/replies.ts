// Replies in the forms of IEEE 488.2, 8.7: text, numbers and blocks.
import { InstrumentError } from '../../core/errors.ts';
import type { Wait } from '../waiting.ts';
import type { Transport } from './transport.ts';

const [LF, HASH] = [0x0a, 0x23];
const LONGEST_TEXT = 1 << 20;
const LONGEST_PREFIX = 100;
export const LONGEST_BLOCK = 400_000_000;
/** SCPI's infinity is 9.9E37 and its not-a-number 9.91E37. */
const OVERLOAD = 9.8e37;

export async function readText(transport: Transport, wait: Wait): Promise<string> {
  let text = '';
  for (;;) {
    const { data, end } = await transport.read(wait);
    // A block before may have left none, one or two line feeds behind.
    text = (text + data.toString('latin1')).trimStart();
    const lineEnd = transport.marksEnd ? -1 : text.indexOf('\n');
    if (end || lineEnd >= 0) return (end ? text : text.slice(0, lineEnd)).trimEnd();
    if (text.length > LONGEST_TEXT) throw new InstrumentError(`${transport.name} sent a reply without end.`);
  }
}

/** Where the data begin and how many bytes they have. Undefined while the header is incomplete. */
function headerIn(head: Buffer, name: string): { start: number; count?: number } | undefined {
  const at = head.subarray(0, LONGEST_PREFIX).indexOf(HASH);
  const before = head.toString('latin1', 0, at < 0 ? LONGEST_PREFIX : at).trimStart();
  const noBlock = (): InstrumentError =>
    new InstrumentError(`${name} sent "${head.toString('latin1', 0, 40).trim()}" in place of a block of data.`);
  if (before.includes('\n') || (at < 0 && head.length >= LONGEST_PREFIX)) throw noBlock();
  if (at < 0 || head.length < at + 2) return undefined;
  const digits = head[at + 1]! - 0x30;
  if (digits < 0 || digits > 9) throw noBlock();
  const start = at + 2 + digits;
  if (head.length < start) return undefined;
  const count = head.toString('latin1', at + 2, start);
  if (!/^\d*$/.test(count)) throw noBlock();
  return { start, count: digits === 0 ? undefined : Number(count) };
}

async function restOf(transport: Transport, first: Buffer, ended: boolean, wait: Wait): Promise<Buffer> {
  const pieces = [first];
  for (let [end, total] = [ended, 0]; !end; ) {
    const piece = await transport.read(wait);
    pieces.push(piece.data);
    [end, total] = [piece.end, total + piece.data.length];
    if (total > LONGEST_BLOCK) throw new InstrumentError(`${transport.name} sent a reply without end.`);
  }
  return Buffer.concat(pieces);
}

/**
 * By count, never up to a terminator, and without waiting for one. The result is aligned for any typed array.
 * `trueCount` corrects the header of an instrument that miscounts.
 */
export async function readBlock(
  transport: Transport,
  wait: Wait,
  trueCount: (announced: number) => number = (announced) => announced,
): Promise<Buffer> {
  const { name } = transport;
  let { data: head, end } = await transport.read(wait);
  let header = headerIn(head, name);
  for (; !header; header = headerIn(head, name)) {
    if (end) throw new InstrumentError(`${name} sent no block of data.`);
    const piece = await transport.read(wait);
    [head, end] = [Buffer.concat([head, piece.data]), piece.end];
  }
  const first = head.subarray(header.start);
  if (header.count === undefined) {
    if (!transport.marksEnd)
      throw new InstrumentError(`${name} sent a block of unstated length. Use VXI-11 or HiSLIP.`);
    const all = await restOf(transport, first, end, wait);
    return Buffer.from(Uint8Array.from(all.at(-1) === LF ? all.subarray(0, -1) : all).buffer);
  }
  const count = trueCount(header.count);
  if (count > LONGEST_BLOCK)
    throw new InstrumentError(
      `${name} announces ${count} bytes. At most ${LONGEST_BLOCK} are read: reduce its memory depth.`,
    );
  const block = Buffer.allocUnsafeSlow(count);
  let filled = first.copy(block);
  const short = (): string => `The block from ${name} ends after ${filled} of ${count} bytes.`;
  const cutShort = (error: unknown): never => {
    throw error instanceof InstrumentError ? new InstrumentError(`${short()} ${error.message}`) : error;
  };
  while (filled < count && transport.readInto)
    filled += await transport.readInto(block.subarray(filled), wait).catch(cutShort);
  while (filled < count) {
    if (end) throw new InstrumentError(short());
    const piece = await transport.read(wait).catch(cutShort);
    filled += piece.data.copy(block, filled);
    end = piece.end;
  }
  if (transport.marksEnd) await restOf(transport, Buffer.alloc(0), end, wait);
  return block;
}

export function blockOf(bytes: Uint8Array, digits: number = String(bytes.length).length): Buffer {
  return Buffer.concat([Buffer.from(`#${digits}${String(bytes.length).padStart(digits, '0')}`), bytes]);
}

/** `subject` names what was asked. Anything but a plain, finite number is an error, never a value. */
export function numberFrom(text: string, subject: string): number {
  const digits = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(?:V|S|Sa\/s)?\s*$/i.exec(text)?.[1];
  if (digits === undefined)
    throw new InstrumentError(`The answer to ${subject} is "${text.slice(0, 60)}", not a number.`);
  if (Math.abs(Number(digits)) < OVERLOAD) return Number(digits);
  throw new InstrumentError(`The answer to ${subject} is an overload. Check the range and the wiring.`);
}
