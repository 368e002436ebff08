import { randomUUID } from 'node:crypto';
import { appendFile, mkdir, mkdtemp, open, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '../core/errors.ts';
import { fileError } from '../drivers/files/small-file.ts';

export const MAX_UPLOAD_BYTES = 4 * 2 ** 30;
const PIECE_BYTES = 4 * 2 ** 20;

export interface Upload {
  name: string;
  path: string;
}

/** A name that every file system takes, and that cannot leave its folder. */
export function safeFileName(name: string): string {
  const safe = name
    .replace(/[\p{Cc}<>:"/\\|?*]/gu, '_')
    .slice(-100)
    .replace(/^[. ]+|[. ]+$/g, '');
  return /^(con|prn|aux|nul|com\d|lpt\d)?(\.|$)/i.test(safe) ? `_${safe}` : safe;
}

/** Files that the window hands over in pieces. The window never names a path on this computer. */
export class Uploads {
  #folder?: Promise<string>;
  readonly #files = new Map<string, Upload & { missingBytes: number }>();

  /** `besideId` puts it in the folder of an earlier upload, as a sidecar. */
  async begin(name: string, size: number, besideId?: string): Promise<string> {
    if (size > MAX_UPLOAD_BYTES)
      throw new InputError(`${name} is larger than the limit of ${MAX_UPLOAD_BYTES / 2 ** 30} GiB.`);
    this.#folder ??= mkdtemp(join(tmpdir(), 'cardbench-'));
    const id = randomUUID();
    const folder = besideId ? dirname(this.get(besideId).path) : join(await this.#folder, id);
    const path = join(folder, safeFileName(name));
    await mkdir(folder, { recursive: true });
    await writeFile(path, '');
    this.#files.set(id, { name, path, missingBytes: size });
    return id;
  }

  /** The other way: `write` makes a file, which the window fetches in pieces. */
  async produce(name: string, write: (path: string) => Promise<void>): Promise<{ fileId: string; name: string }> {
    const fileId = await this.begin(name, 0);
    await write(this.get(fileId).path);
    return { fileId, name };
  }

  /** Empty at the end of the file. */
  async read(id: string, offset: number): Promise<Uint8Array> {
    await using file = await open(this.get(id).path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(PIECE_BYTES), 0, PIECE_BYTES, offset);
    return new Uint8Array(buffer.subarray(0, bytesRead));
  }

  async append(id: string, bytes: Uint8Array): Promise<void> {
    const file = this.#files.get(id);
    if (!file || bytes.length > file.missingBytes) throw new InputError('More data arrived than was announced.');
    await appendFile(file.path, bytes).catch((error: unknown) => {
      throw fileError('write', file.path, error);
    });
    file.missingBytes -= bytes.length;
  }

  get(id: string): Upload {
    const file = this.#files.get(id);
    if (!file || file.missingBytes > 0) throw new InputError('The file did not arrive whole. Choose it again.');
    return { name: file.name, path: file.path };
  }

  async discard(id: string): Promise<void> {
    const file = this.#files.get(id);
    this.#files.delete(id);
    if (file) await rm(file.path, { force: true });
  }

  async clear(): Promise<void> {
    if (this.#folder) await rm(await this.#folder, { recursive: true, force: true });
  }
}
