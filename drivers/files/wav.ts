import { InputError } from '../../core/errors.ts';
import type { CaptureFile } from './capture-file.ts';

const tagAt = (bytes: Uint8Array, offset: number): string => String.fromCharCode(...bytes.subarray(offset, offset + 4));

export function isWav(bytes: Uint8Array): boolean {
  return tagAt(bytes, 0) === 'RIFF' && tagAt(bytes, 8) === 'WAVE';
}

export function readWav(bytes: Uint8Array): CaptureFile {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const chunks = new Map<string, { at: number; size: number }>();
  for (let at = 20; at <= bytes.length; ) {
    const size = view.getUint32(at - 4, true);
    if (at + size > bytes.length) throw new InputError('The WAV file is truncated.');
    chunks.set(tagAt(bytes, at - 8), { at, size });
    at += size + (size % 2) + 8;
  }
  const [format, data] = [chunks.get('fmt '), chunks.get('data')];
  if (!format || format.size < 16 || !data) throw new InputError('The WAV file has no format or no data.');
  const layout = [0, 2, 14].map((offset) => view.getUint16(format.at + offset, true)).join();
  if (layout !== '3,1,32' && layout !== '1,1,16')
    throw new InputError('The WAV file is not mono 16-bit or 32-bit float.');
  const body = new Uint8Array(bytes.subarray(data.at, data.at + data.size)).buffer;
  const samples =
    layout === '3,1,32' ? new Float32Array(body) : Float32Array.from(new Int16Array(body), (code) => code / 32768);
  const sampleInterval = 1 / view.getUint32(format.at + 4, true);
  return { format: 'WAV', channels: [{ name: '1', samples, sampleInterval, startTime: 0 }], notes: [] };
}
