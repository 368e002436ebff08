import { access, constants, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { fileError } from '../../drivers/files/small-file.ts';

/** Fails now, before any work is done for a file that could not be written. Returns the function that writes it. */
export async function writerFor(path: string): Promise<(content: Uint8Array | string) => Promise<void>> {
  const fail = (error: unknown): never => {
    throw fileError('write', path, error);
  };
  await access(dirname(resolve(path)), constants.W_OK).catch(fail);
  if ((await stat(path).catch(() => undefined))?.isDirectory()) fail({ code: 'EISDIR' });
  return (content) => writeFile(path, content).catch(fail);
}

/** A slip in a flag must not cost the user a capture. */
export async function refuseToOverwrite(input: string, output: string): Promise<void> {
  const [read, written] = await Promise.all([input, output].map((path) => stat(path).catch(() => undefined)));
  if (read && read.ino === written?.ino && read.dev === written.dev) {
    throw new InputError(`${output} is the file that is being read. Write to another.`);
  }
}
