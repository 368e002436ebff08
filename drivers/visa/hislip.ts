// HiSLIP 1.0 (IVI-6.1), in synchronised mode.
import { InstrumentError } from '../../core/errors.ts';
import { closingOnFailure } from '../driver.ts';
import type { Wait } from '../waiting.ts';
import type { Address } from './address.ts';
import type { ByteStream } from './byte-stream.ts';
import { openSocket } from './socket.ts';
import { type Piece, StreamBased, type Transport } from './transport.ts';

export const HISLIP = {
  initialize: 0,
  initializeResponse: 1,
  fatalError: 2,
  error: 3,
  data: 6,
  dataEnd: 7,
  clearComplete: 8,
  clearAcknowledge: 9,
  maxSize: 15,
  maxSizeResponse: 16,
  asyncInitialize: 17,
  asyncInitializeResponse: 18,
  asyncClear: 19,
  asyncClearAcknowledge: 23,
} as const;

const HEADER_BYTES = 16;
const FIRST_ID = 0xffffff00;
const ANY_ID = 0xffffffff;
/** Version 1.0, and two letters for the client's maker. */
const CLIENT = 0x0100_0000 + Buffer.from('cb').readUInt16BE();
const OUR_MOST_BYTES = 1 << 24;

export interface Header {
  type: number;
  control: number;
  parameter: number;
  length: number;
}

export function hislipMessage(
  type: number,
  control: number,
  parameter: number,
  payload: Uint8Array = Buffer.alloc(0),
): Uint8Array[] {
  const header = Buffer.alloc(HEADER_BYTES);
  header.set([0x48, 0x53, type, control]);
  header.writeUInt32BE(parameter, 4);
  header.writeBigUInt64BE(BigInt(payload.length), 8);
  return [header, payload];
}

export function sizeField(bytes: number): Buffer {
  const field = Buffer.alloc(8);
  field.writeBigUInt64BE(BigInt(bytes));
  return field;
}

export async function readHeader(stream: ByteStream, wait: Wait): Promise<Header> {
  const bytes = await stream.read(HEADER_BYTES, wait);
  if (bytes.toString('latin1', 0, 2) !== 'HS') throw new InstrumentError(`${stream.name} does not speak HiSLIP.`);
  const header = {
    type: bytes[2]!,
    control: bytes[3]!,
    parameter: bytes.readUInt32BE(4),
    length: Number(bytes.readBigUInt64BE(8)),
  };
  if (header.type !== HISLIP.error && header.type !== HISLIP.fatalError) return header;
  const text = await stream.read(Math.min(header.length, 200), wait);
  throw new InstrumentError(`${stream.name} reports HiSLIP error ${header.control}: ${text.toString('latin1')}`);
}

/** Sends a message, and passes over all that comes before the answer of the wanted type. */
async function ask(
  stream: ByteStream,
  message: Uint8Array[],
  wanted: number,
  wait: Wait,
): Promise<Header & { payload: Buffer }> {
  await stream.write(message, wait);
  for (;;) {
    const header = await readHeader(stream, wait);
    const payload = await stream.read(Math.min(header.length, OUR_MOST_BYTES), wait);
    if (header.type === wanted) return { ...header, payload };
  }
}

class Hislip extends StreamBased implements Transport {
  readonly marksEnd = true;
  #side?: ByteStream;
  #mostBytes = 0;
  #nextId = FIRST_ID;
  #lastId = ANY_ID;
  #replyRead = false;
  /** Of the message that is being read. */
  #left = 0;
  #endsReply = false;

  async initialize({ host, port, device }: Extract<Address, { kind: 'hislip' }>, wait: Wait): Promise<void> {
    const hello = hislipMessage(HISLIP.initialize, 0, CLIENT, Buffer.from(device));
    const session = (await ask(this.stream, hello, HISLIP.initializeResponse, wait)).parameter & 0xffff;
    const side = await openSocket(host, port, wait);
    this.#side = side;
    await ask(side, hislipMessage(HISLIP.asyncInitialize, 0, session), HISLIP.asyncInitializeResponse, wait);
    const sizes = hislipMessage(HISLIP.maxSize, 0, 0, sizeField(OUR_MOST_BYTES));
    const { payload } = await ask(side, sizes, HISLIP.maxSizeResponse, wait);
    const theirs = payload.length === 8 ? Number(payload.readBigUInt64BE()) : 0;
    this.#mostBytes = Math.max(256, Math.min(theirs, OUR_MOST_BYTES)) - HEADER_BYTES;
    // A device clear drops stale replies, and is the one way to ask for synchronised mode.
    await ask(side, hislipMessage(HISLIP.asyncClear, 0, 0), HISLIP.asyncClearAcknowledge, wait);
    await ask(this.stream, hislipMessage(HISLIP.clearComplete, 0, 0), HISLIP.clearAcknowledge, wait);
  }

  async write(message: Buffer, wait: Wait): Promise<void> {
    for (let at = 0; at < message.length; at += this.#mostBytes) {
      const type = at + this.#mostBytes >= message.length ? HISLIP.dataEnd : HISLIP.data;
      const piece = hislipMessage(
        type,
        Number(this.#replyRead),
        this.#nextId,
        message.subarray(at, at + this.#mostBytes),
      );
      this.#replyRead = false;
      this.#lastId = this.#nextId;
      this.#nextId = (this.#nextId + 2) >>> 0;
      await this.stream.write(piece, wait);
    }
  }

  async read(wait: Wait): Promise<Piece> {
    while (this.#left === 0) {
      const { type, parameter, length } = await readHeader(this.stream, wait);
      const isData = type === HISLIP.data || type === HISLIP.dataEnd;
      if (isData && (parameter === this.#lastId || parameter === ANY_ID)) {
        [this.#left, this.#endsReply] = [length, type === HISLIP.dataEnd];
        break;
      }
      for (let left = length; left > 0; ) left -= (await this.some(left, wait)).length;
    }
    const data = await this.some(this.#left, wait);
    this.#left -= data.length;
    this.#replyRead = this.#endsReply && this.#left === 0;
    return { data, end: this.#replyRead };
  }

  override async close(): Promise<void> {
    await Promise.all([super.close(), this.#side?.close()]);
  }
}

export async function openHislip(address: Extract<Address, { kind: 'hislip' }>, wait: Wait): Promise<Transport> {
  const transport = new Hislip(await openSocket(address.host, address.port, wait));
  await closingOnFailure(transport, () => transport.initialize(address, wait));
  return transport;
}
