import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { InputError, messageOf } from '../../core/errors.ts';
import { decodeText, isEncodingCertain } from './text.ts';

export const MAX_JSON_BYTES = 2 ** 20;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EBUSY: 'another program has it open',
  ENOSPC: 'the disk is full',
};

/** A failure of the file system, in words. */
export function fileError(verb: 'read' | 'write', path: string, error: unknown): InputError {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new InputError(`Cannot ${verb} ${path}: ${cause}.`);
}

/** Reads a whole file, and refuses one over `maxBytes` without reading it. */
export async function readSmallFile(path: string, maxBytes: number): Promise<Uint8Array> {
  const fail = (error: unknown): never => {
    throw fileError('read', path, error);
  };
  const { size } = await stat(path).catch(fail);
  if (size > maxBytes) throw new InputError(`${basename(path)} is larger than the limit of ${maxBytes / 2 ** 20} MiB.`);
  if (size === 0) throw new InputError(`${basename(path)} is empty.`);
  return readFile(path).catch(fail);
}

export async function readJsonFile(path: string): Promise<unknown> {
  const bytes = await readSmallFile(path, MAX_JSON_BYTES);
  if (!isEncodingCertain(bytes))
    throw new InputError(`${basename(path)} is in an encoding that cannot be told. Save it as UTF-8.`);
  const text = decodeText(bytes);
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser quotes the text around the fault, which may be a secret such as an MRZ.
    const cause = messageOf(error).replace(/, (\.\.\.)?".*/s, '');
    throw new InputError(`${basename(path)} is not valid JSON: ${cause.replace(/\s+/g, ' ')}.`);
  }
}
