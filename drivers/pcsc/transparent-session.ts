// The transparent session of PC/SC Part 3, Supplemental Document, in which a reader passes frames on as they are.
import { InstrumentError } from '../../core/errors.ts';
import { fromHex, toHex } from '../../core/hex.ts';
import type { CardType } from '../../core/iso14443/constants.ts';
import type { ReaderOrder } from '../../core/iso14443/test-signal.ts';
import type { FrameRadio, Heard } from '../frame-tester.ts';
import { NEVER } from '../waiting.ts';
import type { Route, Slot } from './slot.ts';

const FUNCTIONS = { manage: '00', exchange: '01', switchProtocol: '02' };
const OBJECTS = { version: '8000', start: '8100', end: '8200', fieldOff: '8300', fieldOn: '8400' };
/** The reader neither adds nor checks a CRC, and leaves the block prologue to us. */
const RAW_FLAGS = '90021300';
const [DONE, CARD_SILENT] = ['9000', '6401'];
const RESPONSE_STATUS = { collision: 0x02, parity: 0x04, framing: 0x08 };

function object(tag: string, hex: string): string {
  const length = hex.length / 2;
  return (
    tag + toHex(length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff]) + hex
  );
}

/** By tag. These objects are flat, and a few tags that look constructed are not. */
export function objectsIn(hex: string): Map<string, string> {
  const bytes = fromHex(hex);
  const objects = new Map<string, string>();
  for (let at = 0; at < bytes.length; ) {
    const tagEnd = at + ((bytes[at]! & 0x1f) === 0x1f ? 2 : 1);
    const first = bytes[tagEnd] ?? Number.NaN;
    const start = tagEnd + 1 + (first < 0x80 ? 0 : first - 0x80);
    const end = start + (first < 0x80 ? first : Number.parseInt(toHex(bytes.subarray(tagEnd + 1, start)), 16));
    if (!(end <= bytes.length))
      throw new InstrumentError('The reader’s answer in the transparent session is cut short.');
    objects.set(toHex(bytes.subarray(at, tagEnd)), toHex(bytes.subarray(start, end)));
    at = end;
  }
  return objects;
}

export class TransparentSession implements FrameRadio {
  readonly #slot: Slot;
  readonly #route: Route;
  #state?: { fieldOn: boolean; type?: CardType };

  constructor(slot: Slot, route: Route) {
    this.#slot = slot;
    this.#route = route;
  }

  /** Many readers lack the session, and most drivers keep the escape channel shut until told otherwise. */
  async probe(signal: AbortSignal): Promise<void> {
    await this.#slot.connectDirectly(signal);
    await this.#command('manage', OBJECTS.version, signal).finally(() => this.#slot.disconnect('leave'));
  }

  async switchField(on: boolean, signal: AbortSignal): Promise<void> {
    if (!this.#slot.isConnected) this.#state = undefined;
    if (on === (this.#state?.fieldOn ?? false) && this.#state) return;
    if (!this.#state) {
      // Outside a session the reader polls by itself, and by APDU it can be reached only with a card on it.
      if (!on && this.#route === 'transmit') return;
      if (this.#route === 'escape') await this.#slot.connectDirectly(signal);
      else if (!(await this.#slot.connect(signal)))
        throw new InstrumentError('The reader shows no card. Try its escape channel.');
      await this.#command('manage', OBJECTS.start, signal);
    }
    await this.#command('manage', on ? OBJECTS.fieldOn : OBJECTS.fieldOff, signal);
    this.#state = { type: this.#state?.type, fieldOn: on };
  }

  async transceive(
    { type, hex, lastByteBits = 0, parityOk, listen }: ReaderOrder,
    signal: AbortSignal,
  ): Promise<Heard> {
    if (parityOk === false || (lastByteBits > 0 && hex.length > 2))
      throw new InstrumentError('This card tester cannot send a wrong parity bit or a split byte.');
    // Layer 2 activates nothing.
    if (this.#state?.type !== type)
      await this.#command('switchProtocol', object('8F', `${type === 'A' ? '00' : '01'}02`), signal);
    this.#state = { fieldOn: true, type };
    const timer = toHex(new Uint8Array(Uint32Array.of(Math.ceil(1e6 * listen)).buffer));
    const request = RAW_FLAGS + object('91', toHex([lastByteBits])) + object('5F46', timer) + object('95', hex);
    const objects = await this.#command('exchange', request, signal);
    if (objects.get('C0')!.endsWith(CARD_SILENT)) return {};
    const [data, [status = 0], [bits = 0]] = [
      objects.get('97'),
      fromHex(objects.get('96') ?? ''),
      fromHex(objects.get('92') ?? ''),
    ];
    if (!data) return { doubt: 'the reader reported neither an answer nor silence' };
    const damaged = status & (RESPONSE_STATUS.collision | RESPONSE_STATUS.framing);
    return {
      answer: {
        hex: data,
        ...(bits % 8 > 0 && { lastByteBits: bits % 8 }),
        ...(type === 'A' && { parityOk: !(status & RESPONSE_STATUS.parity) }),
        ...(damaged && { damage: 'the reader reports a collision or a framing error' }),
      },
    };
  }

  /** Hands the reader back to its own firmware. */
  async end(): Promise<void> {
    const wasOpen = this.#state && this.#slot.isConnected;
    this.#state = undefined;
    if (wasOpen) await this.#command('manage', OBJECTS.end, NEVER).finally(() => this.#slot.disconnect());
  }

  async #command(name: keyof typeof FUNCTIONS, data: string, signal: AbortSignal): Promise<Map<string, string>> {
    const length = data.length / 2;
    const body =
      length < 0x100 ? `${toHex([length])}${data}00` : `${toHex([0, length >> 8, length & 0xff])}${data}0000`;
    const apdu = `FFC200${FUNCTIONS[name]}${body}`;
    const response = await (this.#route === 'escape'
      ? this.#slot.escape(apdu, signal)
      : this.#slot.transmit(apdu, signal));
    if (!response?.endsWith(DONE))
      throw new InstrumentError(
        `The reader offers no transparent session: it answers ${response?.slice(-4) || 'nothing'}.`,
      );
    // The outer status is 90 00 even after a failure.
    const objects = objectsIn(response.slice(0, -4));
    const status = objects.get('C0')?.slice(2);
    if (status === DONE || (status === CARD_SILENT && name === 'exchange')) return objects;
    throw new InstrumentError(`The reader refuses a step of the transparent session with ${status ?? 'no status'}.`);
  }
}
