// The container of bundles and backups.
import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { InputError, messageOf } from '../../core/errors.ts';
import { fileError } from '../../drivers/files/small-file.ts';

/** Bytes, or the path of a file, which is stored as it is: evidence is compressed already. */
export type ZipSource = Uint8Array | string;

/** The file appears whole or not at all. */
export async function writeZip(path: string, sources: ReadonlyMap<string, ZipSource>): Promise<void> {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error) => output.destroy(error));
  for (const [name, source] of sources) {
    if (typeof source === 'string') zip.addFile(source, name, { compress: false });
    else zip.addBuffer(Buffer.from(source), name);
  }
  zip.end();
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    await pipeline(output, createWriteStream(partial, { flush: true }));
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    throw fileError('write', path, error);
  }
}

export interface ZipRules {
  /** "bundle" */
  noun: string;
  /** Every name that it may hold. No name is ever used as a path unless it matches. */
  names: RegExp;
  maxFiles: number;
  /** Of the archive, and of all that it unpacks to. */
  maxBytes: number;
}

export interface ZipReader extends Disposable {
  names: string[];
  read(name: string, maxBytes: number): Promise<Uint8Array>;
  extract(name: string, path: string): Promise<void>;
  /** The error for anything wrong with the content. */
  refusal(cause: string): InputError;
}

/** Checks names, count and sizes from the index alone, before anything is unpacked. */
export async function openZip(path: string, { noun, names, maxFiles, maxBytes }: ZipRules): Promise<ZipReader> {
  const refusal = (cause: string): InputError =>
    new InputError(`${basename(path)} is not a sound cardbench ${noun}: ${cause.replace(/\.$/, '')}.`);
  const refuse = (error: unknown): never => {
    throw error instanceof InputError || (error as NodeJS.ErrnoException).code === 'ENOSPC'
      ? error
      : refusal(messageOf(error));
  };
  const tooLarge = refusal(`it is larger than the limit of ${maxBytes / 2 ** 30} GiB`);
  const { size } = await stat(path).catch((error: unknown) => Promise.reject(fileError('read', path, error)));
  if (size > maxBytes) throw tooLarge;

  const zip = await yauzl
    .openPromise(path, { autoClose: false })
    .catch(() => Promise.reject(refusal('it is not a ZIP archive, or its end is missing')));
  const entries = new Map<string, yauzl.Entry>();
  try {
    if (zip.entryCount > maxFiles) throw refusal(`it holds more than ${maxFiles} files`);
    let unpackedBytes = 0;
    for await (const entry of zip.eachEntry()) {
      const name = entry.fileName;
      // Zipping a folder again adds an entry for it.
      if (name === 'evidence/') continue;
      if (!names.test(name) || entries.has(name))
        throw refusal(`it holds "${name.slice(0, 80)}", which does not belong in it`);
      unpackedBytes += entry.uncompressedSize;
      if (unpackedBytes > maxBytes) throw tooLarge;
      entries.set(name, entry);
    }
  } catch (error) {
    zip.close();
    refuse(error);
  }

  /** yauzl ends the stream with an error if it runs past the size that the index states. */
  async function streamOf(name: string, limit = maxBytes): Promise<Readable> {
    const entry = entries.get(name);
    if (!entry) throw refusal(`${name} is missing`);
    if (entry.uncompressedSize > limit) throw refusal(`${name} is larger than the limit of ${limit / 2 ** 20} MiB`);
    return zip.openReadStreamPromise(entry);
  }
  return {
    names: [...entries.keys()],
    read: (name, limit) => streamOf(name, limit).then(buffer).catch(refuse),
    extract: (name, to) =>
      streamOf(name)
        .then((stream) => pipeline(stream, createWriteStream(to, { flush: true })))
        .catch(refuse),
    refusal,
    [Symbol.dispose]: () => zip.close(),
  };
}
