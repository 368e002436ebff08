import { z } from 'zod';
import type { Identity } from '../../core/bench/identity.ts';
import { InstrumentError } from '../../core/errors.ts';
import { fromHex, toHex } from '../../core/hex.ts';
import type { Driver, TrafficLog } from '../driver.ts';
import { poll, type Wait, within } from '../waiting.ts';
import {
  codeOf,
  listReaders,
  loadPcsc,
  type NativeCard,
  type NativeContext,
  type PcscLibrary,
  pcscError,
  type ReaderStatus,
  readerIdentity,
  readerNamed,
} from './pcsc.ts';

export const PCSC_ADDRESS: Driver['address'] = {
  label: 'PC/SC reader',
  example: 'ACS ACR1252 PICC',
  find: async () => listReaders().map(({ name }) => name),
};

/** How a command reaches the reader itself. APDUs need a card that the reader has found. */
export type Route = 'escape' | 'transmit';

export function routeSetting(title: string): z.ZodType<Route> {
  const labels = { escape: 'By escape channel', transmit: 'As APDUs' };
  return z.enum(['escape', 'transmit']).default('escape').meta({ title, labels });
}

const SHARE = { exclusive: 1, direct: 3 };
const PROTOCOLS = { 'T=0': 1, 'T=1': 2, any: 3 };
const DISPOSITION = { leave: 0, reset: 1, unpower: 2 };
/** An extended response and its status word. */
const LONGEST_RESPONSE = 65_538;
/** No card, or one that is unresponsive, unpowered or removed. */
const CARD_GONE = [0x8010000c, 0x80100066, 0x80100067, 0x80100069];
/** The CCID escape command. */
const ESCAPE = process.platform === 'win32' ? 3500 : 1;
const FOLLOW_MS = 200;

export interface CardSession {
  /** Hexadecimal. */
  atr: string;
  protocol: 'T=0' | 'T=1';
}

/** One PC/SC reader, held exclusively. Each connection has a context of its own, so it outlives a restart of the service. */
export class Slot {
  readonly identity: Identity;
  readonly #wanted: string;
  readonly #library: PcscLibrary;
  readonly #log?: TrafficLog;
  readonly #timeoutMs: number;
  #held?: { context: NativeContext; card: NativeCard; busy?: Promise<unknown> };

  /** Throws if there is no such reader. */
  constructor(name: string, options: { log?: TrafficLog; timeoutMs?: number; library?: PcscLibrary } = {}) {
    this.#wanted = name;
    this.#library = options.library ?? loadPcsc();
    this.#log = options.log;
    this.#timeoutMs = options.timeoutMs ?? 30_000;
    this.identity = readerIdentity(this.status().name);
  }

  get isConnected(): boolean {
    return this.#held !== undefined;
  }

  status(): ReaderStatus {
    return readerNamed(listReaders(this.#library), this.#wanted);
  }

  /** Returns whether a card was inserted, or removed, in time. */
  waitFor(state: 'inserted' | 'removed', wait: Wait): Promise<boolean> {
    return poll(async () => this.status().cardPresent === (state === 'inserted'), wait, FOLLOW_MS);
  }

  /** Powers the card up, after a cold reset if it was connected. Undefined if there is none, or it is mute. */
  async connect(signal: AbortSignal, protocol: keyof typeof PROTOCOLS = 'any'): Promise<CardSession | undefined> {
    try {
      const card = await this.#hold(SHARE.exclusive, PROTOCOLS[protocol], signal);
      return { atr: toHex(card.getStatus().atr), protocol: card.protocol === PROTOCOLS['T=0'] ? 'T=0' : 'T=1' };
    } catch (error) {
      return this.#goneOrThrow(error, signal);
    }
  }

  /** Connects to the reader itself, for `escape`. It needs no card. */
  async connectDirectly(signal: AbortSignal): Promise<void> {
    await this.#hold(SHARE.direct, 0, signal).catch((error: unknown) => this.#fail(error, signal));
  }

  /** Hexadecimal both ways, with 61 xx and 6C xx left to the caller. Undefined when the card has gone. */
  transmit(command: string, signal: AbortSignal): Promise<string | undefined> {
    const send = (card: NativeCard, bytes: Buffer): Promise<Buffer> =>
      card.transmit(bytes, { maxRecvLength: LONGEST_RESPONSE });
    return this.#exchange(command, send, signal).catch((error: unknown) => this.#goneOrThrow(error, signal));
  }

  /** A command for the reader, through its driver's escape channel. */
  escape(command: string, signal: AbortSignal): Promise<string> {
    const send = (card: NativeCard, bytes: Buffer): Promise<Buffer> =>
      card.control(this.#library.SCARD_CTL_CODE(ESCAPE), bytes);
    return this.#exchange(command, send, signal).catch((error: unknown) => this.#fail(error, signal));
  }

  /** Never throws. */
  disconnect(disposition: keyof typeof DISPOSITION = 'unpower'): void {
    if (!this.#held) return;
    const { context, card, busy } = this.#held;
    this.#held = undefined;
    const release = (): void => {
      try {
        card.disconnect(DISPOSITION[disposition]);
      } catch {
        // The card, the reader or the service has gone, and the connection with it.
      }
      context.close();
    };
    // Disconnecting blocks the thread for as long as a command is under way.
    if (busy) busy.then(release, release);
    else release();
  }

  async #hold(share: number, protocols: number, signal: AbortSignal): Promise<NativeCard> {
    this.disconnect();
    const context = new this.#library.Context();
    const connecting = (async () => readerNamed(context.listReaders(), this.#wanted).connect(share, protocols))();
    try {
      const card = await within(connecting, { timeoutMs: this.#timeoutMs, signal }, 'The PC/SC reader');
      this.#held = { context, card };
      return card;
    } catch (error) {
      const close = (): void => context.close();
      connecting.then(close, close);
      throw error;
    }
  }

  async #exchange(
    command: string,
    send: (card: NativeCard, bytes: Buffer) => Promise<Buffer>,
    signal: AbortSignal,
  ): Promise<string> {
    const held = this.#held;
    if (!held) throw new InstrumentError('The PC/SC reader is not connected to a card.');
    this.#log?.('sent', command);
    const sending = send(held.card, Buffer.from(fromHex(command))).finally(() => {
      held.busy = undefined;
    });
    held.busy = sending;
    const response = toHex(await within(sending, { timeoutMs: this.#timeoutMs, signal }, 'The PC/SC reader'));
    this.#log?.('received', response);
    return response;
  }

  /** Only a reader that is still there may vouch that the card is not. */
  #goneOrThrow(error: unknown, signal: AbortSignal): undefined {
    const code = codeOf(error);
    if (code === undefined) return this.#fail(error, signal);
    this.disconnect();
    const { cardPresent } = this.status();
    return CARD_GONE.includes(code) || !cardPresent ? undefined : this.#fail(error, signal);
  }

  #fail(error: unknown, signal: AbortSignal): never {
    this.disconnect();
    signal.throwIfAborted();
    throw pcscError(error);
  }
}
