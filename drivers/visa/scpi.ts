import { z } from 'zod';
import { describeIdentity, type Identity, identityOf } from '../../core/bench/identity.ts';
import { InstrumentError } from '../../core/errors.ts';
import { numberIn } from '../../core/schema.ts';
import type { Driver, Opening, TrafficLog } from '../driver.ts';
import { NEVER, type Wait } from '../waiting.ts';
import { type Address, parseAddress } from './address.ts';
import { openHislip } from './hislip.ts';
import { openThroughLibrary } from './library.ts';
import { blockOf, numberFrom, readBlock, readText } from './replies.ts';
import { openSerial } from './serial.ts';
import { openSocket } from './socket.ts';
import { MendingLink } from './stream-link.ts';
import { RawTransport, type Transport } from './transport.ts';
import { Vicp } from './vicp.ts';
import { openVxi11 } from './vxi11.ts';

/** The settings that every SCPI instrument has. */
export const linkSettings = z.strictObject({
  timeoutSeconds: numberIn(0.05, 600, 's').default(10).meta({ title: 'Time-out' }),
  baudRate: numberIn(300, 3e6, 'baud').int().default(9600).meta({ title: 'On a serial port' }),
});
export type LinkSettings = z.output<typeof linkSettings>;

export function visaAddress(example: string): Driver['address'] {
  return { label: 'VISA address', example, check: parseAddress };
}

/** Empties the instrument's error queue, and returns what stood in it. */
export type ErrorQueue = (scpi: Scpi, signal: AbortSignal) => Promise<string[]>;

const MOST_ERRORS = 32;
const MOST_LATE_LINES = 8;
const NEWLINE = Buffer.from('\n');

const scpiErrors: ErrorQueue = async (scpi, signal) => {
  const errors: string[] = [];
  while (errors.length < MOST_ERRORS) {
    const entry = await scpi.query('SYST:ERR?', signal);
    if (/^[+-]?0\b/.test(entry)) break;
    errors.push(entry);
  }
  return errors;
};

async function openTransport(address: Address, baudRate: number, wait: Wait): Promise<Transport> {
  switch (address.kind) {
    case 'socket':
      return new RawTransport(await openSocket(address.host, address.port, wait));
    case 'serial':
      return new RawTransport(await openSerial(address.path, { baudRate }));
    case 'vxi11':
      return openVxi11(address, wait);
    case 'hislip':
      return openHislip(address, wait);
    case 'vicp':
      return new Vicp(await openSocket(address.host, address.port, wait));
    case 'library':
      return openThroughLibrary(address.resource, wait);
  }
}

/** A session with an IEEE 488.2 instrument. After a failure it connects again, and checks that the same one answers. */
export class Scpi {
  errorQueue: ErrorQueue = scpiErrors;
  readonly timeoutMs: number;
  readonly #link: MendingLink<Transport>;
  readonly #log?: TrafficLog;
  #idn?: string;

  static async open(
    opening: Pick<Opening<LinkSettings>, 'address' | 'settings' | 'log'>,
    signal: AbortSignal,
  ): Promise<Scpi> {
    const scpi = new Scpi(parseAddress(opening.address), opening.settings, opening.log);
    await scpi.#link.use(signal, async () => undefined);
    return scpi;
  }

  private constructor(address: Address, { timeoutSeconds, baudRate }: LinkSettings, log?: TrafficLog) {
    this.timeoutMs = Math.round(1000 * timeoutSeconds);
    this.#log = log;
    this.#link = new MendingLink(
      (signal) => openTransport(address, baudRate, this.#wait(signal)),
      (transport, signal) => this.#greet(transport, address.kind === 'serial', this.#wait(signal)),
    );
  }

  get identity(): Identity {
    const [maker, model, serial, ...firmware] = (this.#idn ?? '').split(',');
    // IEEE 488.2, 10.14: a serial number of 0 means that there is none.
    return identityOf({ maker, model, serial: serial?.trim() === '0' ? '' : serial, firmware: firmware.join(',') });
  }

  /** The entry whose pattern fits the maker and the model. */
  choose<Kind extends { models: RegExp }>(kinds: readonly Kind[], noun: string): Kind {
    const { maker, model } = this.identity;
    const kind = kinds.find(({ models }) => models.test(`${maker},${model}`));
    if (kind) return kind;
    throw new InstrumentError(`${describeIdentity(this.identity)} is not ${noun} that cardbench knows.`);
  }

  /** Each as a message of its own, since not every instrument takes several in one. */
  send(commands: readonly string[], signal: AbortSignal): Promise<void> {
    return this.#link.use(signal, async (transport) => {
      for (const command of commands) await this.#write(transport, command, this.#wait(signal));
    });
  }

  /** Sends, and throws if the instrument refused any of it. */
  async apply(commands: readonly string[], signal: AbortSignal): Promise<void> {
    await this.send(commands, signal);
    await this.checkErrors(signal);
  }

  async checkErrors(signal: AbortSignal): Promise<void> {
    const errors = await this.errorQueue(this, signal);
    if (errors.length > 0)
      throw new InstrumentError(`The ${this.identity.model} reports: ${errors.slice(0, 3).join('; ')}.`);
  }

  sendBlock(command: string, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    return this.#link.use(signal, (transport) => {
      this.#log?.('sent', `${command}<${bytes.length} bytes>`);
      return transport.write(Buffer.concat([Buffer.from(command), blockOf(bytes), NEWLINE]), this.#wait(signal));
    });
  }

  query(command: string, signal: AbortSignal, timeoutMs: number = this.timeoutMs): Promise<string> {
    return this.#link.use(signal, async (transport) => {
      await this.#write(transport, command, { timeoutMs, signal });
      return this.#readText(transport, { timeoutMs, signal });
    });
  }

  async number(command: string, signal: AbortSignal): Promise<number> {
    return numberFrom(await this.query(command, signal), command);
  }

  async numbers(command: string, signal: AbortSignal): Promise<number[]> {
    return (await this.query(command, signal)).split(',').map((field) => numberFrom(field, command));
  }

  block(command: string, signal: AbortSignal, trueCount?: (announced: number) => number): Promise<Buffer> {
    return this.#link.use(signal, async (transport) => {
      await this.#write(transport, command, this.#wait(signal));
      const block = await readBlock(transport, this.#wait(signal), trueCount);
      this.#log?.('received', block);
      return block;
    });
  }

  /** Cannot be cancelled, and is read back. */
  async switchOff(output: string): Promise<void> {
    const attempt = async (): Promise<void> => {
      await this.send([`${output} OFF`], NEVER);
      if (await this.number(`${output}?`, NEVER))
        throw new InstrumentError(`The output of the ${this.identity.model} stays on.`);
    };
    // The first may only find out that the link is dead.
    await attempt().catch(attempt);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #wait(signal: AbortSignal): Wait {
    return { timeoutMs: this.timeoutMs, signal };
  }

  #write(transport: Transport, command: string, wait: Wait): Promise<void> {
    this.#log?.('sent', command);
    return transport.write(Buffer.from(`${command}\n`, 'latin1'), wait);
  }

  async #readText(transport: Transport, wait: Wait): Promise<string> {
    const text = await readText(transport, wait);
    this.#log?.('received', text);
    return text;
  }

  async #greet(transport: Transport, isSerial: boolean, wait: Wait): Promise<void> {
    await this.#write(transport, '*IDN?', wait);
    const read = async (): Promise<string> => (await this.#readText(transport, wait)).replace(/^\*IDN /, '');
    let idn = await read();
    // Opening a serial port again does not cut off a reply that is on its way.
    for (let late = 0; isSerial && this.#idn && idn !== this.#idn && late < MOST_LATE_LINES; late++) idn = await read();
    if (!idn.includes(',')) throw new InstrumentError(`${transport.name} answers *IDN? with "${idn.slice(0, 60)}".`);
    if (idn !== (this.#idn ?? idn))
      throw new InstrumentError(`Another instrument now answers at ${transport.name}: ${idn.slice(0, 100)}.`);
    this.#idn = idn;
  }
}
