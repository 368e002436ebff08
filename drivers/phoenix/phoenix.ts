// A Phoenix or Smartmouse reader: a UART on I/O that hears its own bytes, a fixed clock, and RST on a handshake line.
import type { ContactTester, Corner, Driving, Listening, PortOpened, Sending } from '../../core/bench/contact-roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { fromHex } from '../../core/hex.ts';
import { type Character, inOtherConvention } from '../../core/iso7816/character.ts';
import type { ContactEvent } from '../../core/iso7816/frame.ts';
import { type Convention, INITIAL_CLOCKS_PER_ETU, type VoltageClass } from '../../core/iso7816/parameters.ts';
import type { TrafficLog } from '../driver.ts';
import type { SerialLine } from '../visa/serial.ts';
import { pause, TimeoutError } from '../waiting.ts';

export interface PhoenixSettings {
  clockMHz: number;
  voltageClass: VoltageClass;
  convention: Convention;
  resetLine: 'RTS' | 'DTR';
  resetInverted: boolean;
}

/** What a USB serial adapter and the system may add to any wait. Seconds. */
const LATENCY = 0.1;
const RESET_MS = 20;
/** A start bit, eight bits, parity and two stop bits. */
const UART_ETU = 12;
const USUAL_BAUD_RATES = [9600, 19_200, 38_400, 57_600, 115_200];

export function baudRateOf(clockMHz: number, clocksPerEtu: number = INITIAL_CLOCKS_PER_ETU): number {
  const exact = (1e6 * clockMHz) / clocksPerEtu;
  return USUAL_BAUD_RATES.find((usual) => Math.abs(usual / exact - 1) < 0.01) ?? Math.round(exact);
}

export class Phoenix implements ContactTester {
  readonly #connect: () => Promise<SerialLine>;
  readonly #settings: PhoenixSettings;
  readonly #log?: TrafficLog;
  #line: SerialLine;
  #baudRate?: number;
  #opened = 0;

  constructor(line: SerialLine, connect: () => Promise<SerialLine>, settings: PhoenixSettings, log?: TrafficLog) {
    this.#line = line;
    this.#connect = connect;
    this.#settings = settings;
    this.#log = log;
  }

  get #now(): number {
    return (performance.now() - this.#opened) / 1000;
  }

  /** Its own inverse. */
  #coded(bytes: Uint8Array): Uint8Array {
    return this.#settings.convention === 'inverse' ? bytes.map(inOtherConvention) : bytes;
  }

  #setReset(isLow: boolean): Promise<void> {
    const { resetLine, resetInverted } = this.#settings;
    const level = isLow !== resetInverted;
    // The other line stays on, since some readers draw their power from it.
    return this.#line.setLines(resetLine === 'RTS' ? { rts: level, dtr: true } : { rts: true, dtr: level });
  }

  async #tune(clocksPerEtu: number): Promise<void> {
    const baudRate = baudRateOf(this.#settings.clockMHz, clocksPerEtu);
    if (baudRate !== this.#baudRate) await this.#line.setBaudRate(baudRate);
    this.#baudRate = baudRate;
  }

  async #reach(time: number, signal: AbortSignal): Promise<number> {
    while (this.#now < time) await pause(Math.ceil(1000 * (time - this.#now)), signal);
    return this.#now;
  }

  async #byteWithin(seconds: number, signal: AbortSignal): Promise<number | undefined> {
    try {
      return (await this.#line.read(1, { timeoutMs: 1000 * (Math.max(0, seconds) + LATENCY), signal }))[0];
    } catch (error) {
      if (error instanceof TimeoutError) return undefined;
      throw error;
    }
  }

  async open({ corner }: { corner: Corner }): Promise<PortOpened> {
    const { voltageClass } = this.#settings;
    if (corner.voltageClass !== voltageClass)
      throw new InstrumentError(
        `The Phoenix reader supplies class ${voltageClass}, and the test is in class ${corner.voltageClass}.`,
      );
    if (!this.#line.isOpen) [this.#line, this.#baudRate] = [await this.#connect(), undefined];
    this.#opened = performance.now();
    return { origin: 'instrument' };
  }

  async drive({ event, notBefore }: Driving, signal: AbortSignal): Promise<ContactEvent> {
    if (event.startsWith('clock')) throw new InstrumentError('A Phoenix reader has a fixed clock.');
    const start = await this.#reach(notBefore, signal);
    await this.#setReset(true);
    if (event !== 'deactivation') {
      await this.#tune(INITIAL_CLOCKS_PER_ETU);
      await pause(RESET_MS, signal);
      this.#line.discard();
      await this.#setReset(false);
    }
    return { event, start, end: this.#now, clockHz: 1e6 * this.#settings.clockMHz };
  }

  async write(
    { hex, notBefore, spacingEtu, mostSpacingEtu = Infinity, clocksPerEtu }: Sending,
    signal: AbortSignal,
  ): Promise<Character[]> {
    const etu = clocksPerEtu / (1e6 * this.#settings.clockMHz);
    const bytes = fromHex(hex);
    const isPaced = spacingEtu > UART_ETU;
    if (isPaced && mostSpacingEtu * etu < spacingEtu * etu + LATENCY)
      throw new InstrumentError('A Phoenix reader cannot keep both this card’s extra guard time and its CWT.');
    await this.#tune(clocksPerEtu);
    const characters: Character[] = [];
    for (const piece of isPaced ? Array.from(bytes, (byte) => Uint8Array.of(byte)) : [bytes]) {
      const start = await this.#reach(characters.length > 0 ? this.#now + spacingEtu * etu : notBefore, signal);
      const coded = this.#coded(piece);
      this.#log?.('sent', coded);
      await this.#line.write(coded, { timeoutMs: 2000, signal });
      for (const [index, byte] of piece.entries()) {
        if ((await this.#byteWithin(1, signal)) !== coded[index])
          throw new InstrumentError(
            `${this.#line.name} does not echo what is sent. It is no Phoenix reader, or the card sent at the same time.`,
          );
        characters.push({ start: Math.min(this.#now, start + index * UART_ETU * etu), byte });
      }
    }
    return characters;
  }

  async read(
    { count, until, gap, clocksPerEtu, convention }: Listening,
    signal: AbortSignal,
  ): Promise<{ characters: Character[] }> {
    await this.#tune(clocksPerEtu);
    const characters: Character[] = [];
    for (let deadline = until; characters.length < count; deadline = this.#now + gap) {
      const raw = await this.#byteWithin(deadline - this.#now, signal);
      if (raw === undefined) break;
      this.#log?.('received', Uint8Array.of(raw));
      const byte = this.#coded(Uint8Array.of(raw))[0]!;
      if (!convention && [0x3b, 0x3f].includes(inOtherConvention(byte)))
        throw new InstrumentError('The card uses the other convention. Change it in the Phoenix reader’s settings.');
      // It may have waited in a buffer.
      characters.push({ start: Math.min(this.#now, deadline), byte });
    }
    return { characters };
  }

  async close(): Promise<void> {
    if (this.#line.isOpen) await this.#setReset(true);
  }

  disconnect(): Promise<void> {
    return this.#line.close();
  }
}
