import type { Waveform } from '../../core/signal/waveform.ts';
import type { ReadOptions } from '../../drivers/files/capture-file.ts';
import { pickChannel, readCaptureFile } from '../../drivers/files/read.ts';

export async function readWaveform(
  { path, channel, ...options }: { path: string; channel?: string } & Omit<ReadOptions, 'onProgress'>,
  onProgress?: (share: number) => void,
): Promise<Waveform> {
  return pickChannel(await readCaptureFile(path, { ...options, onProgress }), channel);
}
