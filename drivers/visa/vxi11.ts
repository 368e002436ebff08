// The core channel of VXI-11.
import { InstrumentError } from '../../core/errors.ts';
import { closingOnFailure } from '../driver.ts';
import { NEVER, TimeoutError, type Wait } from '../waiting.ts';
import type { Address } from './address.ts';
import type { ByteStream } from './byte-stream.ts';
import { type Field, type Fields, PORTMAPPER, type RemoteCall, remoteProgram } from './rpc.ts';
import { openSocket } from './socket.ts';
import { type Piece, StreamBased, type Transport } from './transport.ts';

export const VXI11 = { program: 0x0607af, version: 1, endFlag: 0x08, endReason: 0x04, timeout: 15 } as const;
export const PROCEDURES = { createLink: 10, write: 11, read: 12, clear: 15, destroyLink: 23 } as const;
const TCP = 6;
const READ_BYTES = 1 << 20;
/** The instrument's own time-out must strike first, since it knows the reason. */
const GRACE_MS = 1000;
const FAREWELL: Wait = { timeoutMs: 200, signal: NEVER };
const ERRORS: Record<number, string> = {
  3: 'has no such device',
  4: 'has forgotten the link',
  9: 'has no link left',
  11: 'is locked by another program',
  17: 'reports an input or output error',
  21: 'has no such device',
};

class Vxi11 extends StreamBased implements Transport {
  readonly marksEnd = true;
  readonly #remote: RemoteCall;
  #link?: number;
  #mostBytes = 0;

  constructor(stream: ByteStream) {
    super(stream);
    this.#remote = remoteProgram(stream, VXI11.program, VXI11.version);
  }

  async link(device: string, wait: Wait): Promise<void> {
    const reply = await this.#call(PROCEDURES.createLink, [process.pid, 0, 0, Buffer.from(device)], wait);
    const [link, , mostBytes] = reply.words(3);
    this.#link = link;
    this.#mostBytes = Math.min(mostBytes || 1024, READ_BYTES);
    // Drops a reply that an earlier link left unread. Not every instrument offers it.
    await this.#remote(PROCEDURES.clear, [link!, 0, 0, wait.timeoutMs], wait);
  }

  async write(message: Buffer, wait: Wait): Promise<void> {
    for (let at = 0; at < message.length; ) {
      const piece = message.subarray(at, at + this.#mostBytes);
      const flags = at + piece.length === message.length ? VXI11.endFlag : 0;
      const taken = (await this.#call(PROCEDURES.write, [this.#link!, wait.timeoutMs, 0, flags, piece], wait)).word();
      if (taken === 0) throw new InstrumentError(`${this.name} takes no data.`);
      at += Math.min(taken, piece.length);
    }
  }

  async read(wait: Wait): Promise<Piece> {
    const reply = await this.#call(PROCEDURES.read, [this.#link!, READ_BYTES, wait.timeoutMs, 0, 0, 0], wait);
    const end = (reply.word() & VXI11.endReason) !== 0;
    const data = reply.bytes();
    if (data.length === 0 && !end) throw new TimeoutError(this.name, wait.timeoutMs);
    return { data, end };
  }

  override async close(): Promise<void> {
    if (this.#link !== undefined) await this.#remote(PROCEDURES.destroyLink, [this.#link], FAREWELL).catch(() => {});
    await super.close();
  }

  async #call(procedure: number, args: readonly Field[], { timeoutMs, signal }: Wait): Promise<Fields> {
    const reply = await this.#remote(procedure, args, { timeoutMs: timeoutMs + GRACE_MS, signal });
    const error = reply.word();
    if (error === VXI11.timeout) throw new TimeoutError(this.name, timeoutMs);
    if (error !== 0) throw new InstrumentError(`${this.name} ${ERRORS[error] ?? `reports VXI-11 error ${error}`}.`);
    return reply;
  }
}

async function corePortOf(host: string, wait: Wait): Promise<number> {
  const stream = await openSocket(host, PORTMAPPER.port, wait);
  try {
    const call = remoteProgram(stream, PORTMAPPER.program, PORTMAPPER.version);
    const port = (await call(PORTMAPPER.getPort, [VXI11.program, VXI11.version, TCP, 0], wait)).word();
    if (port === 0 || port > 65_535) throw new InstrumentError(`${host} does not offer VXI-11. Try its raw socket.`);
    return port;
  } finally {
    await stream.close();
  }
}

export async function openVxi11(
  { host, port, device }: Extract<Address, { kind: 'vxi11' }>,
  wait: Wait,
): Promise<Transport> {
  const transport = new Vxi11(await openSocket(host, port ?? (await corePortOf(host, wait)), wait));
  await closingOnFailure(transport, () => transport.link(device, wait));
  return transport;
}
