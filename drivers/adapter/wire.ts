// The adapter protocol's lines (docs/adapters.md). It names no role and no method, so it carries those added later too.
import type { ByteStream } from '../visa/byte-stream.ts';
import { NEVER } from '../waiting.ts';

export const PROTOCOL = 1;
/** What the adapter of `cardbench simulate` calls itself. It alone takes a model of the product. */
export const SIMULATOR_MODEL = 'cardbench simulator';
/** A capture of 40 million samples. */
const LONGEST_LINE = 256 << 20;
/** The most that a timer takes. */
export const FOR_EVER = { timeoutMs: 2 ** 31 - 1, signal: NEVER };
const ARRAYS = { $float32: Float32Array, $float64: Float64Array, $bytes: Uint8Array };

export interface Request {
  id?: number;
  method: string;
  params?: unknown[];
  /** Where cardbench's own interface has its AbortSignal among the parameters. Other adapters need not look. */
  signalAt?: number;
}

function replacer(this: Record<string, unknown>, key: string, converted: unknown): unknown {
  // A Buffer has turned itself into JSON by now.
  const value = this[key];
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (!ArrayBuffer.isView(value)) return converted;
  const tag = Object.entries(ARRAYS).find(([, kind]) => value instanceof kind)?.[0];
  if (!tag) throw new Error(`The adapter protocol cannot carry a ${value.constructor.name}.`);
  return { [tag]: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') };
}

function reviver(_: string, value: unknown): unknown {
  if (value === null) return undefined;
  if (typeof value !== 'object' || Array.isArray(value)) return value;
  const [tag, text] = Object.entries(value)[0] ?? [];
  if (tag === '$number') return Number(text);
  if (!tag || !Object.hasOwn(ARRAYS, tag)) return value;
  return new ARRAYS[tag as keyof typeof ARRAYS](new Uint8Array(Buffer.from(text, 'base64')).buffer);
}

export function lineOf(message: object): string {
  return `${JSON.stringify(message, replacer)}\n`;
}

/** A null stands for a value that is left out. */
export function messageIn(line: string): unknown {
  return JSON.parse(line, reviver);
}

/** Ends by throwing, when the link does. */
export async function* linesOf(stream: ByteStream): AsyncGenerator<string> {
  for (;;) {
    const line = (await stream.readUntil(0x0a, LONGEST_LINE, FOR_EVER)).toString().trim();
    if (line) yield line;
  }
}
