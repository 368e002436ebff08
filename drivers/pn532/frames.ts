// The frames of the PN532's host link (NXP UM0701-02, 6.2.1).
import { InstrumentError } from '../../core/errors.ts';
import type { ByteStream } from '../visa/byte-stream.ts';
import type { Wait } from '../waiting.ts';

export const [FROM_HOST, FROM_CHIP] = [0xd4, 0xd5];
export const ACK: Buffer = Buffer.from('0000FF00FF00', 'hex');
const MOST_NOISE = 1024;

const checksum = (bytes: Iterable<number>): number => -[...bytes].reduce((sum, byte) => sum + byte, 0) & 0xff;

export function frameOf(data: readonly number[]): Buffer {
  const length = data.length < 0x100 ? [data.length] : [data.length >> 8, data.length & 0xff];
  const extended = length.length === 2 ? [0xff, 0xff] : [];
  return Buffer.from([0, 0, 0xff, ...extended, ...length, checksum(length), ...data, checksum(data), 0]);
}

/** The next frame's data, which is empty for an ACK. */
export async function readFrame(stream: ByteStream, wait: Wait): Promise<Buffer> {
  const garbled = (): InstrumentError => new InstrumentError('A frame of the PN532 is garbled. Check its wiring.');
  await stream.readUntil(0xff, MOST_NOISE, wait);
  let field = await stream.read(2, wait);
  if (field[0] === 0 && field[1] === 0xff) return Buffer.alloc(0);
  if (field[0] === 0xff && field[1] === 0xff) field = await stream.read(3, wait);
  if (checksum(field) !== 0) throw garbled();
  const data = await stream.read(field.readUIntBE(0, field.length - 1) + 1, wait);
  if (checksum(data) !== 0) throw garbled();
  return data.subarray(0, -1);
}
