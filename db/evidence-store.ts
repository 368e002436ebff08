import { createHash, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../core/errors.ts';

const SHA256 = /^[0-9a-f]{64}$/;

export function sha256Of(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder; NTFS journals the rename itself.
  if (process.platform === 'win32') return;
  await using handle = await open(folder, 'r');
  await handle.sync();
}

/** Files named by the SHA-256 of their bytes. A file is on disk, whole, before `put` returns. */
export class EvidenceStore {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  pathOf(sha256: string): string {
    if (!SHA256.test(sha256)) throw new InputError('That is not a SHA-256 hash.');
    return join(this.#folder, sha256.slice(0, 2), sha256);
  }

  async put(bytes: Uint8Array): Promise<string> {
    const sha256 = sha256Of(bytes);
    const path = this.pathOf(sha256);
    // Many steps rest on the same record of their conditions.
    if ((await readFile(path).catch(() => undefined))?.equals(bytes)) return sha256;
    const partial = `${path}.${randomUUID()}.partial`;
    const created = await mkdir(dirname(path), { recursive: true });
    try {
      {
        await using handle = await open(partial, 'wx');
        await handle.writeFile(bytes);
        await handle.sync();
      }
      await rename(partial, path);
    } catch (error) {
      await rm(partial, { force: true });
      throw error;
    }
    await syncFolder(dirname(path));
    if (created) await syncFolder(this.#folder);
    return sha256;
  }

  async list(): Promise<string[]> {
    const paths = existsSync(this.#folder) ? await readdir(this.#folder, { recursive: true }) : [];
    return paths.map((path) => basename(path)).filter((name) => SHA256.test(name));
  }

  async get(sha256: string): Promise<Uint8Array> {
    const bytes = await readFile(this.pathOf(sha256)).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? new InputError(`The evidence file ${sha256} is missing from the store.`) : error;
    });
    if (sha256Of(bytes) !== sha256) throw new InputError(`The evidence file ${sha256} has been altered.`);
    return bytes;
  }
}
