import type { Waveform } from '../../core/signal/waveform.ts';
import { pickChannel, readCaptureFile } from '../../drivers/files/read.ts';

export async function readWaveform({ path, channel }: { path: string; channel?: string }): Promise<Waveform> {
  return pickChannel(await readCaptureFile(path), channel);
}
