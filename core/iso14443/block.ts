// The blocks of ISO/IEC 14443-4, 7.1, without their CRC.
import { fromHex, toHex } from '../hex.ts';

export type BlockKind = 'I-block' | 'R(ACK)' | 'R(NAK)' | 'S(WTX)' | 'S(DESELECT)' | 'S(PARAMETERS)';

export interface Block {
  kind: BlockKind;
  /** I- and R-blocks. */
  number?: number;
  /** I-blocks: more of the message follows. */
  chaining?: boolean;
  /** The whole CID byte: a card may put its power level in the top two bits. */
  cid?: number;
  nad?: number;
  /** Hexadecimal. */
  inf: string;
}

const CHAINING = 0x10;
const CID_FOLLOWS = 0x08;
const NAD_FOLLOWS = 0x04;

/** Each kind's fixed PCB bits, the bits that may vary, and the length of its INF where that is fixed. */
const CODING: Record<BlockKind, { pcb: number; free: number; infBytes?: number }> = {
  'I-block': { pcb: 0x02, free: CHAINING | CID_FOLLOWS | NAD_FOLLOWS | 1 },
  'R(ACK)': { pcb: 0xa2, free: CID_FOLLOWS | 1, infBytes: 0 },
  'R(NAK)': { pcb: 0xb2, free: CID_FOLLOWS | 1, infBytes: 0 },
  'S(DESELECT)': { pcb: 0xc2, free: CID_FOLLOWS, infBytes: 0 },
  'S(WTX)': { pcb: 0xf2, free: CID_FOLLOWS, infBytes: 1 },
  'S(PARAMETERS)': { pcb: 0xf0, free: CID_FOLLOWS },
};
const BLOCK_KINDS = Object.keys(CODING) as BlockKind[];

export function isBlockKind(name: string): name is BlockKind {
  return Object.hasOwn(CODING, name);
}

export function blockKindOf(pcb: number): BlockKind | undefined {
  return BLOCK_KINDS.find((kind) => (pcb & ~CODING[kind].free) === CODING[kind].pcb);
}

export function encodeBlock({ kind, number = 0, chaining, cid, nad, inf }: Block): Uint8Array {
  const flags =
    (chaining ? CHAINING : 0) | (cid === undefined ? 0 : CID_FOLLOWS) | (nad === undefined ? 0 : NAD_FOLLOWS);
  const fields = [cid, nad].filter((field) => field !== undefined);
  return Uint8Array.from([CODING[kind].pcb | flags | number, ...fields, ...fromHex(inf)]);
}

/** Undefined unless the bytes are a well-formed block. */
export function decodeBlock(bytes: Uint8Array): Block | undefined {
  const pcb = bytes[0];
  const kind = pcb === undefined ? undefined : blockKindOf(pcb);
  if (pcb === undefined || !kind) return undefined;
  const block: Block = { kind, inf: '' };
  let at = 1;
  if (CODING[kind].free & 1) block.number = pcb & 1;
  if (kind === 'I-block') block.chaining = (pcb & CHAINING) !== 0;
  if (pcb & CID_FOLLOWS) block.cid = bytes[at++];
  if (pcb & NAD_FOLLOWS) block.nad = bytes[at++];
  const infBytes = bytes.length - at;
  if (infBytes < 0 || infBytes !== (CODING[kind].infBytes ?? infBytes)) return undefined;
  return { ...block, inf: toHex(bytes.subarray(at)) };
}

/** The multiplier that an S(WTX) carries. */
export function wtxmOf(block: Block): number {
  return Number.parseInt(block.inf, 16) & 0x3f;
}

/** A block's fields in words, such as "block number 0, chaining, 13 bytes". */
export function explainBlock(block: Block): string {
  const bytes = block.inf.length / 2;
  return [
    block.number !== undefined && `block number ${block.number}`,
    block.chaining && 'chaining',
    block.cid !== undefined && `CID ${block.cid & 0x0f}`,
    block.nad !== undefined && `NAD ${toHex([block.nad])}`,
    block.kind === 'S(WTX)' && `WTXM ${wtxmOf(block)}`,
    block.kind === 'I-block' && `${bytes} ${bytes === 1 ? 'byte' : 'bytes'}`,
  ]
    .filter(Boolean)
    .join(', ');
}
