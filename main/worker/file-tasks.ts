import { InputError } from '../../core/errors.ts';
import type { Sweep } from '../../core/signal/sweep.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import type { ReadOptions } from '../../drivers/files/capture-file.ts';
import { pickChannel, readCaptureFile } from '../../drivers/files/read.ts';

export async function readWaveform(
  { path, channel, ...options }: { path: string; channel?: string } & Omit<ReadOptions, 'onProgress'>,
  onProgress?: (share: number) => void,
): Promise<Waveform> {
  return pickChannel(await readCaptureFile(path, { ...options, onProgress }), channel);
}

export async function readSweep({ path }: { path: string }): Promise<Sweep> {
  const { sweep } = await readCaptureFile(path);
  if (!sweep) throw new InputError('The file holds no sweep. Save S11 as a Touchstone file (.s1p).');
  return sweep;
}
