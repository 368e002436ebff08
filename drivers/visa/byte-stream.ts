import type { Duplex } from 'node:stream';
import { InstrumentError } from '../../core/errors.ts';
import { type Wait, within } from '../waiting.ts';

/** A device that talks without being asked is held back beyond this. */
const MOST_UNREAD_BYTES = 16 << 20;

/** A socket, a serial port or a program's pipes, read by count or up to a mark. A time-out counts silence. */
export class ByteStream {
  /** For messages: "192.168.1.20:5025". */
  readonly name: string;
  readonly #stream: Duplex;
  #chunks: Buffer[] = [];
  #unread = 0;
  #failure?: InstrumentError;
  #wake?: () => void;
  /** Takes what it can of each chunk as that arrives, and returns the rest. */
  #sink?: (chunk: Buffer) => Buffer;

  constructor(stream: Duplex, name: string) {
    this.name = name;
    this.#stream = stream;
    stream.on('data', (arrived: Buffer) => {
      const chunk = this.#sink?.(arrived) ?? arrived;
      if (chunk.length === 0) return;
      this.#chunks.push(chunk);
      this.#unread += chunk.length;
      if (this.#unread > MOST_UNREAD_BYTES) stream.pause();
      this.#wake?.();
    });
    const lost = (cause?: unknown): void => {
      const reason = cause instanceof Error ? ` (${cause.message})` : '';
      this.#failure ??= new InstrumentError(`The link to ${name} was lost${reason}.`);
      this.#wake?.();
    };
    stream.on('error', lost).on('end', lost).on('close', lost);
  }

  get isOpen(): boolean {
    return !this.#failure;
  }

  /** Parts go out together, without being copied into one. */
  async write(data: Uint8Array | string | Uint8Array[], wait: Wait): Promise<void> {
    wait.signal.throwIfAborted();
    if (this.#failure) throw this.#failure;
    this.#stream.cork();
    const writes = [data].flat().map((part) => new Promise((resolve) => this.#stream.write(part, resolve)));
    this.#stream.uncork();
    const error = (await within(Promise.all(writes), wait, this.name)).find(Boolean);
    if (error) throw this.#failure ?? new InstrumentError(`The link to ${this.name} was lost.`);
  }

  /** Whatever comes next: at least one byte. */
  async next(wait: Wait): Promise<Buffer> {
    while (this.#chunks.length === 0) await this.#woken(wait);
    const chunk = this.#chunks.shift()!;
    this.#unread -= chunk.length;
    return chunk;
  }

  /** Fills as much of `target` as comes within one time-out, without a timer for each chunk. Returns that count, at least 1. */
  async readInto(target: Buffer, wait: Wait): Promise<number> {
    let filled = 0;
    const sink = (chunk: Buffer): Buffer => {
      const taken = chunk.copy(target, filled);
      filled += taken;
      if (filled === target.length) this.#wake?.();
      return chunk.subarray(taken);
    };
    this.putBack(sink(await this.next(wait)));
    if (filled === target.length || this.#chunks.length > 0) return filled;
    this.#sink = sink;
    // A link that is lost or silent says so at the next read.
    await this.#woken(wait).catch(() => undefined);
    this.#sink = undefined;
    wait.signal.throwIfAborted();
    return filled;
  }

  putBack(bytes: Buffer): void {
    if (bytes.length > 0) this.#chunks.unshift(bytes);
    this.#unread += bytes.length;
  }

  /** Exactly `count` bytes. After a failure those that did arrive are still unread. */
  async read(count: number, wait: Wait): Promise<Buffer> {
    return count === 0 ? Buffer.alloc(0) : this.#gather((_, total) => (total >= count ? count : undefined), wait);
  }

  /** Up to and including the byte `mark`. */
  readUntil(mark: number, mostBytes: number, wait: Wait): Promise<Buffer> {
    return this.#gather((chunk, total) => {
      const at = chunk.indexOf(mark);
      if (at >= 0) return total - chunk.length + at + 1;
      if (total > mostBytes) throw new InstrumentError(`${this.name} sent a line of more than ${mostBytes} bytes.`);
      return undefined;
    }, wait);
  }

  /** Removes and returns what has arrived so far. */
  discard(): Buffer {
    this.#unread = 0;
    return Buffer.concat(this.#chunks.splice(0));
  }

  async close(): Promise<void> {
    this.#stream.destroy();
  }

  async #woken(wait: Wait): Promise<void> {
    if (this.#failure) throw this.#failure;
    this.#stream.resume();
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#wake = resolve;
    await within(promise, wait, this.name);
  }

  async #gather(lengthIfDone: (chunk: Buffer, total: number) => number | undefined, wait: Wait): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let [total, length]: [number, number | undefined] = [0, undefined];
    try {
      while (length === undefined) {
        const chunk = await this.next(wait);
        chunks.push(chunk);
        total += chunk.length;
        length = lengthIfDone(chunk, total);
      }
    } catch (error) {
      this.putBack(Buffer.concat(chunks));
      throw error;
    }
    const last = chunks.at(-1)!;
    this.putBack(last.subarray(last.length - (total - length)));
    return chunks.length === 1 ? last.subarray(0, length) : Buffer.concat(chunks, length);
  }
}
