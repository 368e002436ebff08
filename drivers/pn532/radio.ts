// Frames through InCommunicateThru, with the chip's own CRC and activation switched off.
import { InstrumentError } from '../../core/errors.ts';
import { fromHex, toHex } from '../../core/hex.ts';
import { typeABits, typeABytes } from '../../core/iso14443/line-code.ts';
import type { ReaderOrder } from '../../core/iso14443/test-signal.ts';
import { durationOf } from '../../core/iso14443/transmission.ts';
import type { FrameRadio, Heard } from '../frame-tester.ts';

/** Sends a command and returns the data of its response, with the most seconds that the chip can have taken. */
export type Chip = (command: readonly number[], signal: AbortSignal) => Promise<{ data: Buffer; seconds: number }>;

export const COMMANDS = { version: 0x02, read: 0x06, write: 0x08, sam: 0x14, configure: 0x32, thru: 0x42 } as const;
export const REGISTERS = {
  txMode: 0x6302,
  rxMode: 0x6303,
  txAuto: 0x6305,
  manualRcv: 0x630d,
  control: 0x633c,
  bitFraming: 0x633d,
} as const;
export const PARITY_OFF = 0x10;
/** The conductances of its drivers, which set the depth of the modulation: GsNOn, CWGsP and ModGsP. */
const CONDUCTANCES = { A: [0xf4, 0x3f, 0x11], B: [0xff, 0x3f, 0x17] };
const FIRST_CONDUCTANCE = 0x6317;
const STATUS = { done: 0, timeout: 1, crc: 2, parity: 3, bitCount: 4, framing: 5, collision: 6 };
const [SHORTEST_WAIT, LONGEST_WAIT_CODE] = [100e-6, 16];
const SELECT_CODES = [0x93, 0x95, 0x97];

export const packed = (bits: readonly number[]): number[] =>
  Array.from({ length: Math.ceil(bits.length / 8) }, (_, byte) =>
    bits.slice(8 * byte, 8 * byte + 8).reduce((sum, bit, place) => sum | (bit << place), 0),
  );

/** `lastBits` of the last byte count, or all if that is 0. */
export function unpacked(bytes: Uint8Array, lastBits: number): number[] {
  const bits = [...bytes].flatMap((byte) => Array.from({ length: 8 }, (_, place) => (byte >> place) & 1));
  return lastBits ? bits.slice(0, lastBits - 8) : bits;
}

export function radioOn(chip: Chip): FrameRadio {
  const write = (values: Record<number, number>, signal: AbortSignal): Promise<unknown> =>
    chip(
      [COMMANDS.write, ...Object.entries(values).flatMap(([at, value]) => [Number(at) >> 8, Number(at) & 0xff, value])],
      signal,
    );

  async function transceive(order: ReaderOrder, signal: AbortSignal): Promise<Heard> {
    const { type, listen, lastByteBits = 0 } = order;
    const bytes = fromHex(order.hex);
    // For a wrong parity bit the host sends, and receives, the parity bits as data.
    const bits = order.parityOk === false ? typeABits(bytes, order.lastByteBits, false) : undefined;
    // The card completes a byte that an ANTICOLLISION command leaves open.
    const aligned = bytes.length > 1 && SELECT_CODES.includes(bytes[0]!) ? lastByteBits : 0;
    const waitCode = Math.min(LONGEST_WAIT_CODE, Math.max(1, 1 + Math.ceil(Math.log2(listen / SHORTEST_WAIT))));
    await chip([COMMANDS.configure, 0x02, 0, 0x0b, waitCode], signal);
    await write(
      {
        ...Object.fromEntries(CONDUCTANCES[type].map((value, index) => [FIRST_CONDUCTANCE + index, value])),
        [REGISTERS.txMode]: type === 'A' ? 0x00 : 0x03,
        [REGISTERS.rxMode]: type === 'A' ? 0x08 : 0x0b,
        [REGISTERS.txAuto]: type === 'A' ? 0x40 : 0x00,
        [REGISTERS.manualRcv]: bits ? PARITY_OFF : 0,
        [REGISTERS.control]: 0x10,
        [REGISTERS.bitFraming]: bits ? bits.length % 8 : (aligned << 4) | lastByteBits,
      },
      signal,
    );
    const { data, seconds } = await chip([COMMANDS.thru, ...(bits ? packed(bits) : bytes)], signal);
    const status = data[0]! & 0x3f;
    if (status === STATUS.timeout)
      return SHORTEST_WAIT * 2 ** (waitCode - 1) < listen
        ? { doubt: 'the PN532 cannot wait for longer than 3.28 s' }
        : {};
    if (status > STATUS.collision) throw new InstrumentError(`The PN532 reports status ${toHex([status])}.`);
    if (data.length < 2) return { doubt: 'the PN532 heard something that it could not read' };

    const validBits =
      (await chip([COMMANDS.read, REGISTERS.control >> 8, REGISTERS.control & 0xff], signal)).data[0]! & 7;
    let answer: NonNullable<Heard['answer']> = {
      hex: toHex(data.subarray(1)),
      ...(validBits > 0 && { lastByteBits: validBits }),
      ...(type === 'A' && { parityOk: status !== STATUS.parity }),
      ...(status > STATUS.parity && { damage: 'the PN532 reports a collision or a framing error' }),
    };
    if (bits) {
      const read = typeABytes(unpacked(data.subarray(1), validBits));
      answer = {
        ...answer,
        hex: toHex(read.bytes),
        lastByteBits: read.lastByteBits,
        parityOk: read.parityErrors === 0,
      };
    }
    // Its time-outs are powers of two, so it hears a card that is a little late. Only the host's clock can rule that out.
    const mayBeLate =
      seconds - durationOf(order) - durationOf({ ...order, ...answer, lastByteBits: undefined }) > listen;
    return { answer, ...(mayBeLate && { doubt: 'the PN532 cannot tell whether the card answered in time' }) };
  }

  return {
    switchField: async (on, signal) => void (await chip([COMMANDS.configure, 0x01, Number(on)], signal)),
    transceive,
  };
}
