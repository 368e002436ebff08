import { InstrumentError } from '../../core/errors.ts';
import type { ErrorQueue, Scpi } from '../visa/scpi.ts';

export type Codes = Int8Array | Uint8Array | Int16Array | Uint16Array | Float32Array;

/** One channel as the oscilloscope sends it: volts = code × gain + bias. */
export interface RawRecord {
  codes: Codes;
  gain: number;
  bias: number;
  /** A code at or beyond either is clipped. Left out where volts are sent: then the screen's edge counts. */
  rails?: readonly [low: number, high: number];
  sampleInterval: number;
  startTime: number;
}

/** `stopped` is from a status that may still be that of the shot before. `done` is certain. */
export type ShotState = 'arming' | 'armed' | 'stopped' | 'done';

/** One maker's commands. Every record has its trigger in the middle, since makers disagree on the sign of a delay. */
export interface Dialect {
  /** Fits "maker,model". */
  models: RegExp;
  errorQueue?: ErrorQueue;
  divisions(model: string): { across: number; up: number };
  /** Stops it, and chooses plain sampling and the data format. */
  prepare: readonly string[];
  timeBase(secondsPerDivision: number, points: number): string[];
  /** Switches it on, without offset. */
  channel(channel: number, voltsPerDivision: number): string[];
  scaleQuery(channel: number): string;
  /** A rising edge, on a channel or on the trigger input. */
  trigger(source: number | 'external', volts: number): string[];
  /** Starts a single shot. Returns the way to ask how far it has come. */
  arm(scpi: Scpi, signal: AbortSignal): Promise<() => Promise<ShotState>>;
  force: string;
  download(scpi: Scpi, channel: number, signal: AbortSignal): Promise<RawRecord>;
}

interface CodeArray<Array extends Codes> {
  new (buffer: ArrayBufferLike, offset: number, length: number): Array;
  BYTES_PER_ELEMENT: number;
}

/** Little-endian, as every computer that runs cardbench is. */
export function codesIn<Array extends Codes>(block: Buffer, kind: CodeArray<Array>, announced: number): Array {
  const count = block.length / kind.BYTES_PER_ELEMENT;
  if (count !== announced || count === 0)
    throw new InstrumentError(`The oscilloscope announced ${announced} samples and sent ${Math.floor(count)}.`);
  return new kind(block.buffer, block.byteOffset, count);
}

/** Reads pages until `bytes` have come. A page may be shorter than was asked, so each begins where the last ended. */
export async function paged(bytes: number, page: (fromByte: number) => Promise<Buffer>): Promise<Buffer> {
  const pages: Buffer[] = [];
  let total = 0;
  while (total < bytes && pages.at(-1)?.length !== 0) {
    pages.push(await page(total));
    total += pages.at(-1)!.length;
  }
  if (pages.length === 1) return pages[0]!;
  const whole = Buffer.allocUnsafeSlow(total);
  pages.reduce((at, each) => at + each.copy(whole, at), 0);
  return whole;
}

/** For the makes whose status is one word: the first entry that it begins with. */
export function stateByWord(word: string, states: Readonly<Record<string, ShotState>>): ShotState {
  return Object.entries(states).find(([start]) => word.toUpperCase().startsWith(start))?.[1] ?? 'arming';
}

/** For the makes without an error queue: the query, device, execution and command error bits of *ESR?. */
export const eventStatusErrors: ErrorQueue = async (scpi, signal) => {
  const status = await scpi.number('*ESR?', signal);
  return status & 0x3c ? [`a command was refused (event status ${status})`] : [];
};

/** The least of 1, 2, 5, 10… that is not below `value`. Every oscilloscope has those steps. */
export function stepAbove(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((step) => Number(`${step}e${exponent}`)).find((step) => step >= value * (1 - 1e-9))!;
}
