import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { counted } from '../../core/units.ts';
import { MAX_FILE_BYTES, MAX_SAMPLES } from './capture-file.ts';
import { fileError } from './small-file.ts';

const HEAD_BYTES = 4096;

/** An open file, read piece by piece. Every read is checked against its size, so a lying header cannot do harm. */
export class Source {
  readonly path: string;
  readonly name: string;
  readonly size: number;
  /** The first bytes, by which a format is known. */
  readonly head: Buffer;
  readonly #descriptor: number;
  readonly #onProgress?: (share: number) => void;
  #bytesRead = 0;
  #percentTold = 0;
  #samplesHeld = 0;

  constructor(path: string, onProgress?: (share: number) => void) {
    this.path = path;
    this.name = basename(path);
    this.#onProgress = onProgress;
    try {
      // Opening a pipe would wait for ever.
      const kind = statSync(path);
      if (!kind.isFile()) throw new Error(kind.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
      this.#descriptor = openSync(path, 'r');
    } catch (error) {
      throw fileError('read', path, error);
    }
    try {
      this.size = fstatSync(this.#descriptor).size;
      if (this.size === 0) throw this.error('is empty');
      this.limitTo(MAX_FILE_BYTES);
      this.head = this.bytes(0, Math.min(HEAD_BYTES, this.size));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  /** `predicate` follows the file's name: "is empty". */
  error(predicate: string): InputError {
    return new InputError(`${this.name} ${predicate}.`.replace(/[\p{Cc}\u2028\u2029]+/gu, ' '));
  }

  damaged(cause: string): InputError {
    return this.error(`is damaged: ${cause}`);
  }

  limitTo(maxBytes: number): void {
    const limit = maxBytes >= 2 ** 30 ? `${maxBytes / 2 ** 30} GiB` : `${maxBytes / 2 ** 20} MiB`;
    if (this.size > maxBytes) throw this.error(`is larger than the limit of ${limit}`);
  }

  /** Refuses a range that the file does not hold. */
  need(offset: number, length: number): void {
    if (!(Number.isInteger(offset) && Number.isInteger(length) && offset >= 0 && length >= 0))
      throw this.damaged('its header gives an impossible length');
    if (offset + length > this.size)
      throw this.error(
        `is truncated: it should have at least ${counted(offset + length, 'byte')}, but has ${this.size.toLocaleString('en')}`,
      );
  }

  /** Counts samples against the limit, before memory is taken for them. */
  reserve(samples: number): void {
    this.#samplesHeld += samples;
    if (this.#samplesHeld > MAX_SAMPLES)
      throw this.error(`holds more than the limit of ${MAX_SAMPLES / 1e6} million samples`);
  }

  bytes(offset: number, length: number): Buffer {
    this.need(offset, length);
    const bytes = Buffer.alloc(length);
    this.fill(bytes, offset);
    return bytes;
  }

  view(offset: number, length: number): DataView {
    const bytes = this.bytes(offset, length);
    return new DataView(bytes.buffer, bytes.byteOffset, length);
  }

  /** A text field that a zero byte may end early. */
  label(offset: number, length: number): string {
    return this.bytes(offset, length).toString('latin1').split('\0')[0]!.trim();
  }

  fill(target: Uint8Array, offset: number): void {
    this.need(offset, target.length);
    for (let done = 0; done < target.length; ) {
      let count: number;
      try {
        count = readSync(this.#descriptor, target, done, target.length - done, offset + done);
      } catch (error) {
        throw fileError('read', this.path, error);
      }
      if (count === 0) throw this.error('shrank while it was being read');
      done += count;
    }
    this.#bytesRead += target.length;
    const percent = Math.min(99, Math.floor((100 * this.#bytesRead) / this.size));
    if (percent > this.#percentTold) this.#onProgress?.(percent / 100);
    this.#percentTold = percent;
  }
}

/** Runs `read` on the file at `path`, and closes it whatever happens. */
export async function withSource<Result>(
  path: string,
  read: (source: Source) => Result | Promise<Result>,
  onProgress?: (share: number) => void,
): Promise<Result> {
  const source = new Source(path, onProgress);
  try {
    return await read(source);
  } finally {
    source.close();
  }
}
