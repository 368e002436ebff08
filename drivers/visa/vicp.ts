// VICP, which is how a LeCroy oscilloscope listens unless it is set to LXI.
import { InstrumentError } from '../../core/errors.ts';
import type { Wait } from '../waiting.ts';
import { type Piece, StreamBased, type Transport } from './transport.ts';

export const VICP = { data: 0x80, remote: 0x40, end: 0x01, headerBytes: 8 } as const;

export function vicpPacket(flags: number, sequence: number, payload: Uint8Array): Uint8Array[] {
  const header = Buffer.from([flags, 1, sequence, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(payload.length, 4);
  return [header, payload];
}

export class Vicp extends StreamBased implements Transport {
  readonly marksEnd = true;
  #sequence = 0;
  #left = 0;
  #endsReply = false;

  write(message: Buffer, wait: Wait): Promise<void> {
    this.#sequence = (this.#sequence % 255) + 1;
    return this.stream.write(vicpPacket(VICP.data | VICP.remote | VICP.end, this.#sequence, message), wait);
  }

  async read(wait: Wait): Promise<Piece> {
    while (this.#left === 0) {
      const header = await this.stream.read(VICP.headerBytes, wait);
      if (header[1] !== 1) throw new InstrumentError(`${this.name} does not speak VICP.`);
      const length = header.readUInt32BE(4);
      if (header[0]! & VICP.data) {
        [this.#left, this.#endsReply] = [length, (header[0]! & VICP.end) !== 0];
        break;
      }
      // A service request, which is no part of the reply.
      await this.stream.read(Math.min(length, 256), wait);
    }
    const data = await this.some(this.#left, wait);
    this.#left -= data.length;
    return { data, end: this.#endsReply && this.#left === 0 };
  }
}
