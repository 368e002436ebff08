import { isDeepStrictEqual } from 'node:util';
import { describeIdentity, type Identity } from '../../core/bench/identity.ts';
import { InputError, InstrumentError } from '../../core/errors.ts';
import { closingOnFailure, type Driver, type TrafficLog } from '../driver.ts';
import { oneAtATime, type Wait } from '../waiting.ts';
import { type Address, parseAddress } from './address.ts';
import type { ByteStream } from './byte-stream.ts';
import { openSerial, type SerialOptions, serialAddresses } from './serial.ts';
import { openSocket } from './socket.ts';

/** A serial port, or a socket, which may be a serial device server's. */
export function parseStreamAddress(text: string): Extract<Address, { kind: 'socket' | 'serial' }> {
  const address = parseAddress(text);
  if (address.kind === 'socket' || address.kind === 'serial') return address;
  throw new InputError('It needs a serial port (ASRL3::INSTR) or a socket (TCPIP::host::port::SOCKET).');
}

export function openStream(text: string, serial: SerialOptions, wait: Wait): Promise<ByteStream> {
  const address = parseStreamAddress(text);
  return address.kind === 'serial' ? openSerial(address.path, serial) : openSocket(address.host, address.port, wait);
}

export function streamAddress(example: string): Driver['address'] {
  return { label: 'Serial port or socket', example, check: parseStreamAddress, find: serialAddresses };
}

/** For a greeting: returns the first identity, and throws if a later one differs from it. */
export function sameAsBefore(before: Identity | undefined, now: Identity): Identity {
  if (!before || isDeepStrictEqual(before, now)) return now;
  throw new InstrumentError(`Another instrument now answers at that address: ${describeIdentity(now)}.`);
}

interface Closable {
  readonly isOpen: boolean;
  close(): Promise<void>;
}

/**
 * One conversation at a time, on a link that is opened when needed. A conversation that fails or is cancelled closes
 * it, so that a late reply can never be taken for the next one.
 */
export class MendingLink<Link extends Closable> {
  readonly #open: (signal: AbortSignal) => Promise<Link>;
  readonly #greet?: (link: Link, signal: AbortSignal) => Promise<unknown>;
  readonly #inTurn = oneAtATime();
  #link?: Link;

  constructor(
    open: (signal: AbortSignal) => Promise<Link>,
    greet?: (link: Link, signal: AbortSignal) => Promise<unknown>,
  ) {
    this.#open = open;
    this.#greet = greet;
  }

  use<T>(signal: AbortSignal, converse: (link: Link) => Promise<T>): Promise<T> {
    return this.#inTurn(async () => {
      signal.throwIfAborted();
      if (!this.#link?.isOpen) await this.#drop();
      const isNew = !this.#link;
      this.#link ??= await this.#open(signal);
      const link = this.#link;
      return closingOnFailure({ close: () => this.#drop() }, async () => {
        if (isNew) await this.#greet?.(link, signal);
        return converse(link);
      });
    });
  }

  close(): Promise<void> {
    return this.#inTurn(() => this.#drop());
  }

  async #drop(): Promise<void> {
    const link = this.#link;
    this.#link = undefined;
    await link?.close().catch(() => undefined);
  }
}

const LF = 0x0a;
const LONGEST_LINE = 1 << 16;

export async function writeText(stream: ByteStream, text: string, wait: Wait, log?: TrafficLog): Promise<void> {
  log?.('sent', text);
  await stream.write(text, wait);
}

/** The next line that is not empty, trimmed. */
export async function readLine(stream: ByteStream, wait: Wait, log?: TrafficLog): Promise<string> {
  const line = (await stream.readUntil(LF, LONGEST_LINE, wait)).toString('latin1').trim();
  if (!line) return readLine(stream, wait, log);
  log?.('received', line);
  return line;
}
