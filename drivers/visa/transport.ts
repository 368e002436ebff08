import type { Wait } from '../waiting.ts';
import type { ByteStream } from './byte-stream.ts';

export interface Piece {
  data: Buffer;
  /** The message ends here. A raw socket or a serial line never says so. */
  end: boolean;
}

/** Carries messages to an instrument and back. After any failure it is closed, not used again. */
export interface Transport {
  readonly name: string;
  readonly isOpen: boolean;
  readonly marksEnd: boolean;
  write(message: Buffer, wait: Wait): Promise<void>;
  read(wait: Wait): Promise<Piece>;
  /** A faster way through a long block, where bytes come unframed. Returns how many it placed. */
  readInto?(target: Buffer, wait: Wait): Promise<number>;
  close(): Promise<void>;
}

/** What the transports on one stream have in common. */
export abstract class StreamBased {
  protected readonly stream: ByteStream;

  constructor(stream: ByteStream) {
    this.stream = stream;
  }

  get name(): string {
    return this.stream.name;
  }

  get isOpen(): boolean {
    return this.stream.isOpen;
  }

  close(): Promise<void> {
    return this.stream.close();
  }

  /** The next of `count` bytes, as many as have come, without copying them. */
  protected async some(count: number, wait: Wait): Promise<Buffer> {
    if (count === 0) return Buffer.alloc(0);
    const chunk = await this.stream.next(wait);
    this.stream.putBack(chunk.subarray(count));
    return chunk.subarray(0, count);
  }
}

export class RawTransport extends StreamBased implements Transport {
  readonly marksEnd = false;

  write(message: Buffer, wait: Wait): Promise<void> {
    this.stream.discard();
    return this.stream.write(message, wait);
  }

  async read(wait: Wait): Promise<Piece> {
    return { data: await this.stream.next(wait), end: false };
  }

  readInto(target: Buffer, wait: Wait): Promise<number> {
    return this.stream.readInto(target, wait);
  }
}
