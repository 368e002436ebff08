// ISO/IEC 14443 for the scenario runner, from either end of the line.
import { fromHex, toHex } from '../hex.ts';
import type { Dialect, Message, Value } from '../scenario/scenario.ts';
import { blockOf } from './apdus.ts';
import { type Block, encodeBlock, isBlockKind, wtxmOf } from './block.ts';
import { type BitRate, type CardType, periods } from './constants.ts';
import { withCrc } from './crc.ts';
import type { Direction, Frame, NamedFrame } from './frame.ts';
import { frameNamer } from './naming.ts';
import { type Transmission, timingOf } from './transmission.ts';
import { decodeAts, decodePps, decodeRats, SEL_CODES, uidBitsOf } from './type-a.ts';
import { decodeAtqb, decodeAttrib, decodeRequestB } from './type-b.ts';

/**
 * What a scenario may say of a frame to send. A block is built from its fields, any other frame from `hex`.
 * A frame that was received has `type`, `bitRate` and `hex` too, and what `fieldsOf` reads from it.
 */
export interface FrameFields extends Partial<Omit<Block, 'kind'>> {
  name: string;
  type: CardType;
  /** 106 if left out. */
  bitRate?: BitRate;
  /** Without the CRC, which is added to the frames that have one. */
  hex?: string;
  lastByteBits?: number;
  collisionAt?: number;
  /** b6 and b5 of a block's CID byte, 1 to 3. The block then has that byte in any case. */
  cidRfu?: number;
  /** A transmission error, made on purpose. */
  error?: 'crc' | 'parity';
  /** Seconds after the end of the frame before, at least. As soon as the standard allows if left out. */
  after?: number;
  /** A card's timing, in seconds: how far off the Type A bit grid, or its TR0 and TR1. */
  fdtOffset?: number;
  tr0?: number;
  tr1?: number;
}

const WITHOUT_CRC = ['REQA', 'WUPA', 'ATQA', 'ANTICOLLISION', 'UID'];

function fieldsOf(frame: NamedFrame, body: Uint8Array): Record<string, Value | undefined> {
  const block = blockOf(frame);
  if (block) {
    const { kind, cid, ...fields } = block;
    return { ...fields, cid: cid && cid & 0x0f, wtxm: kind === 'S(WTX)' ? wtxmOf(block) : undefined };
  }
  const level = SEL_CODES.indexOf(body[0] ?? 0) + 1;
  const link = (selection?: { cid: number; rates: Record<Direction, BitRate> }): Record<string, Value | undefined> => ({
    cid: selection?.cid,
    pcdRate: selection?.rates.pcd,
    piccRate: selection?.rates.picc,
  });
  switch (frame.name) {
    case 'ANTICOLLISION':
      return { level, bits: uidBitsOf(body[1]!), uid: toHex(body.subarray(2, 6)) };
    case 'SELECT':
      return { level, uid: toHex(body.subarray(2, 6)) };
    case 'RATS':
      return { ...decodeRats(body) };
    case 'ATS':
      return { ...decodeAts(body) };
    case 'PPS':
      return { ...link(decodePps(body)), ppss: toHex(body.subarray(0, 1)) };
    case 'REQB':
    case 'WUPB':
      return { ...decodeRequestB(body) };
    case 'ATQB':
      return { ...decodeAtqb(body) };
    case 'ATTRIB':
      return { ...link(decodeAttrib(body)), pupi: decodeAttrib(body)?.pupi, cidByte: toHex([(body[8] ?? 0) & 0x0f]) };
    default:
      return {};
  }
}

export function isDamaged({ crcOk, parityOk, damage, name }: NamedFrame): boolean {
  return crcOk === false || damage !== undefined || (parityOk === false && name !== 'Enciphered');
}

/** A damaged frame gets a name of its own, so that it fits no pattern for a sound one. */
export function messageIn(frame: NamedFrame): Message {
  const { name, type, bitRate } = frame;
  if (isDamaged(frame)) return { name: `damaged ${name === 'Unknown' ? 'frame' : name}`, type, bitRate };
  const body = fromHex(frame.crcOk ? frame.hex.slice(0, -4) : frame.hex);
  return { name, type, bitRate, hex: toHex(body), ...fieldsOf(frame, body) };
}

function encode(direction: Direction, fields: FrameFields, previous: Frame | undefined): Transmission {
  const { name, type, bitRate = 106, lastByteBits, collisionAt, error, cidRfu } = fields;
  const cid = cidRfu ? (fields.cid ?? 0) | (cidRfu << 4) : fields.cid;
  const body =
    isBlockKind(name) && fields.hex === undefined
      ? encodeBlock({ inf: '', ...fields, cid, kind: name })
      : fromHex(fields.hex ?? '');
  const bytes = WITHOUT_CRC.includes(name) ? body : withCrc(type, body);
  if (error === 'crc') bytes[bytes.length - 1]! ^= 0xff;
  const frame = { direction, type, bitRate, hex: toHex(bytes), lastByteBits, collisionAt };
  return { ...frame, ...(error === 'parity' && { parityOk: false }), ...timingOf(frame, fields, previous) };
}

function isAsOrdered(order: Transmission, frame: Frame, previous: Frame | undefined): boolean {
  const slack = periods(0.5);
  const lateBy = previous ? frame.start - previous.end - order.delay : 0;
  const onTime = lateBy >= -slack && lateBy <= (order.mayBeLateBy ?? Infinity) + slack;
  const tr1Kept = order.mayBeLateBy !== 0 || !order.tr1 || Math.abs((frame.tr1 ?? 0) - order.tr1) <= slack;
  const same = (['hex', 'type', 'bitRate', 'collisionAt'] as const).every((field) => frame[field] === order[field]);
  return same && onTime && tr1Kept && (frame.parityOk ?? true) === (order.parityOk ?? true);
}

function describeField(field: string, value: Value | null, atFault: boolean): string | undefined {
  if (value !== null && field === 'number') return `block number ${value}`;
  if (value !== null && field === 'level') return `cascade level ${value}`;
  if (value !== null && field === 'bits') return `${value} bits of the UID`;
  if (value !== null && field === 'wtxm') return `WTXM ${value}`;
  if (field === 'chaining' && (value || atFault)) return value ? 'chaining' : 'no chaining';
  if (!atFault) return undefined;
  if (field === 'type') return `Type ${value} coding`;
  if (field.endsWith('Rate')) return `${value} kbit/s${{ pcdRate: ' to the card', piccRate: ' back' }[field] ?? ''}`;
  const label = field === 'hex' ? 'bytes' : field.toUpperCase();
  return value === null ? `no ${label}` : `${label} ${value}`;
}

function dialect(tester: Direction, peer: string): Dialect<Frame, Transmission> {
  return {
    peer,
    decoder() {
      const name = frameNamer();
      return (frame) => messageIn(name(frame));
    },
    encode: (message, previous) => encode(tester, message as unknown as FrameFields, previous),
    isOwn: ({ direction }) => direction === tester,
    isAsOrdered,
    describeField,
  };
}

/** The tester plays the card. */
export const AS_CARD: Dialect<Frame, Transmission> = dialect('picc', 'reader');
/** The tester plays the reader. */
export const AS_READER: Dialect<Frame, Transmission> = dialect('pcd', 'card');
