import { basename } from 'node:path';
import { InputError } from '../../core/errors.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import type { CaptureFile, ReadOptions } from './capture-file.ts';
import { readSmallFile } from './small-file.ts';
import { isWav, readWav } from './wav.ts';

/** Reads a capture file. Its format is known by its content, never by its name. */
export async function readCaptureFile(path: string, _options: ReadOptions = {}): Promise<CaptureFile> {
  const bytes = await readSmallFile(path, 2 ** 30);
  if (isWav(bytes)) return readWav(bytes);
  throw new InputError(`${basename(path)} is not in a format that cardbench reads.`);
}

/** `channel` counts from 1, or is a channel's name. */
export function pickChannel({ channels }: CaptureFile, channel?: string): Waveform {
  const picked = channels.find(({ name }) => name === channel) ?? channels[Number(channel ?? 1) - 1];
  if (!picked)
    throw new InputError(`The file has no channel ${channel}. It has: ${channels.map(({ name }) => name).join(', ')}.`);
  return picked;
}
