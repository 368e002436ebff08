import { SIMULATED_MARK } from '../../../core/bench/identity.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { typeABits, typeABytes } from '../../../core/iso14443/line-code.ts';
import { FOR_EVER } from '../../adapter/wire.ts';
import { ACK, FROM_CHIP, frameOf, readFrame } from '../../pn532/frames.ts';
import { COMMANDS, PARITY_OFF, packed, REGISTERS, unpacked } from '../../pn532/radio.ts';
import { NEVER } from '../../waiting.ts';
import type { Conversation } from './listener.ts';
import type { World } from './world.ts';

const OWN_FIELD_A_PER_M = 3;
/** A serial link is slow enough for any card to have started. */
const LATENCY = 10e-3;

export function pn532(world: World): Conversation {
  const registers = new Map<number, number>();
  const register = (address: number): number => registers.get(address) ?? 0;
  let listen = 51.2e-3;

  async function communicate(data: Buffer): Promise<number[]> {
    const lastBits = register(REGISTERS.bitFraming) & 7;
    const withParity = register(REGISTERS.manualRcv) & PARITY_OFF;
    const read = withParity
      ? typeABytes(unpacked(data, lastBits))
      : { bytes: data, lastByteBits: lastBits || undefined, parityErrors: 0 };
    const type = register(REGISTERS.txMode) & 3 ? 'B' : 'A';
    const frame = { hex: toHex(read.bytes), lastByteBits: read.lastByteBits, parityOk: read.parityErrors === 0 };
    const order = { direction: 'pcd', type, bitRate: 106, ...frame, delay: LATENCY, listen } as const;
    const [, answer] = (await world.devices.cardTester.exchange([order], NEVER)).frames;
    if (!answer) return [0x01];
    const bits = withParity ? typeABits(fromHex(answer.hex), answer.lastByteBits) : undefined;
    registers.set(REGISTERS.control, bits ? bits.length % 8 : (answer.lastByteBits ?? 0));
    return [0, ...(bits ? packed(bits) : fromHex(answer.hex))];
  }

  async function carryOut(command: number | undefined, data: Buffer): Promise<number[]> {
    if (command === COMMANDS.version) return [0x32, 1, 6, 7, ...Buffer.from(SIMULATED_MARK)];
    if (command === COMMANDS.read) return [register(data.readUInt16BE())];
    if (command === COMMANDS.thru) return communicate(data);
    if (command === COMMANDS.write)
      for (let at = 0; at < data.length; at += 3) registers.set(data.readUInt16BE(at), data[at + 2]!);
    if (command === COMMANDS.configure && data[0] === 2) listen = 100e-6 * 2 ** (data[3]! - 1);
    if (command === COMMANDS.configure && data[0] === 1)
      await (data[1] ? world.devices.fieldGenerator.setLevel(OWN_FIELD_A_PER_M, NEVER) : world.makeSafe());
    return [];
  }

  return async (stream) => {
    for (;;) {
      const frame = await readFrame(stream, FOR_EVER);
      if (frame.length === 0) continue;
      await stream.write(ACK, FOR_EVER);
      await stream.write(
        frameOf([FROM_CHIP, frame[1]! + 1, ...(await carryOut(frame[1], frame.subarray(2)))]),
        FOR_EVER,
      );
    }
  };
}
