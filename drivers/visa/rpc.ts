// ONC RPC over TCP (RFC 5531) and its data coding (RFC 4506), as far as VXI-11 uses them.
import { InstrumentError } from '../../core/errors.ts';
import type { Wait } from '../waiting.ts';
import type { ByteStream } from './byte-stream.ts';

export const PORTMAPPER = { port: 111, program: 100_000, version: 2, getPort: 3 } as const;
const LAST_FRAGMENT = 0x80000000;
const LONGEST_RECORD = 64 << 20;

export type Field = number | Uint8Array;

/** One record. A number is a 32-bit word, and bytes go with their length, padded to whole words. */
export function recordOf(fields: readonly Field[]): Uint8Array[] {
  const word = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer).swap32();
  const parts = fields.flatMap((field) =>
    typeof field === 'number' ? [word(field)] : [word(field.length), field, Buffer.alloc(-field.length & 3)],
  );
  return [word(LAST_FRAGMENT + parts.reduce((sum, part) => sum + part.length, 0)), ...parts];
}

export class Fields {
  readonly #record: Buffer;
  #at = 0;

  constructor(record: Buffer) {
    this.#record = record;
  }

  word(): number {
    return this.#take(4).readUInt32BE();
  }

  words(count: number): number[] {
    return Array.from({ length: count }, () => this.word());
  }

  bytes(): Buffer {
    const length = this.word();
    const bytes = this.#take(length);
    this.#at += -length & 3;
    return bytes;
  }

  #take(count: number): Buffer {
    if (this.#at + count > this.#record.length) throw new InstrumentError('A VXI-11 message is cut short.');
    this.#at += count;
    return this.#record.subarray(this.#at - count, this.#at);
  }
}

export async function readRecord(stream: ByteStream, wait: Wait): Promise<Fields> {
  const fragments: Buffer[] = [];
  for (let [total, mark] = [0, 0]; mark < LAST_FRAGMENT; ) {
    mark = (await stream.read(4, wait)).readUInt32BE();
    total += mark % LAST_FRAGMENT;
    if (total > LONGEST_RECORD) throw new InstrumentError(`${stream.name} does not speak VXI-11.`);
    fragments.push(await stream.read(mark % LAST_FRAGMENT, wait));
  }
  return new Fields(fragments.length === 1 ? fragments[0]! : Buffer.concat(fragments));
}

export type RemoteCall = (procedure: number, args: readonly Field[], wait: Wait) => Promise<Fields>;

export function remoteProgram(stream: ByteStream, program: number, version: number): RemoteCall {
  let lastId = 0;
  return async (procedure, args, wait) => {
    const id = ++lastId;
    await stream.write(recordOf([id, 0, 2, program, version, procedure, 0, 0, 0, 0, ...args]), wait);
    let reply = await readRecord(stream, wait);
    // The reply to a call that was given up on.
    while (reply.word() !== id) reply = await readRecord(stream, wait);
    const [, denied] = reply.words(3);
    if (!denied) reply.bytes();
    if (denied || reply.word() !== 0) throw new InstrumentError(`${stream.name} refused a VXI-11 call.`);
    return reply;
  };
}
