// Joins the I-blocks of an exchange into the commands and responses that they carry (ISO/IEC 14443-4, 7.5).
import { fromHex } from '../hex.ts';
import { type Block, decodeBlock, isBlockKind } from './block.ts';
import type { Direction, NamedFrame } from './frame.ts';

export interface ApduExchange {
  /** Hexadecimal. Absent where the trace does not hold all of it intact. */
  command?: string;
  response?: string;
  /** Indices of the first and the last frame that belong to it. */
  firstFrame: number;
  lastFrame: number;
}

/** The block in a frame that was named as one and arrived intact. */
export function blockOf(frame: NamedFrame): Block | undefined {
  if (!frame.crcOk || !isBlockKind(frame.name)) return undefined;
  return decodeBlock(fromHex(frame.hex).subarray(0, -2));
}

interface Message {
  inf: string;
  last?: Block;
  /** A block of it arrived damaged, and has not been sent again. */
  pending: boolean;
  broken: boolean;
}

interface Exchange extends Record<Direction, Message> {
  firstFrame: number;
  lastFrame: number;
}

function begin(index: number): Exchange {
  const empty = { inf: '', pending: false, broken: false };
  return { pcd: { ...empty }, picc: { ...empty }, firstFrame: index, lastFrame: index };
}

function textOf({ inf, last, broken }: Message): string | undefined {
  return last && !last.chaining && !broken ? inf : undefined;
}

function repeats(block: Block, { last }: Message): boolean {
  return last !== undefined && last.number === block.number && last.inf === block.inf;
}

function opensExchange(block: Block, direction: Direction, { pcd, picc }: Exchange): boolean {
  if (direction === 'picc') return picc.last !== undefined && !picc.last.chaining && !repeats(block, picc);
  return picc.last !== undefined || (pcd.last !== undefined && !pcd.last.chaining && !repeats(block, pcd));
}

export function apdusOf(frames: readonly NamedFrame[]): ApduExchange[] {
  const exchanges: Exchange[] = [];
  let open: Exchange | undefined;
  let previous: Block | undefined;
  for (const [index, frame] of frames.entries()) {
    const block = blockOf(frame);
    // A reader that acknowledges with the next number got the block that reached the sniffer damaged.
    if (
      open?.picc.pending &&
      frame.direction === 'pcd' &&
      block?.kind === 'R(ACK)' &&
      block.number !== previous?.number
    ) {
      open.picc.broken = true;
    }
    if (frame.direction === 'pcd' && block && block.kind !== 'S(WTX)') previous = block;
    if (['RATS', 'ATTRIB', 'S(DESELECT)'].includes(frame.name)) open = undefined;
    if (open && frame.direction === 'picc' && frame.crcOk === false) open.picc.pending = true;
    if (block?.kind !== 'I-block') continue;
    if (!open || opensExchange(block, frame.direction, open)) {
      open = begin(index);
      exchanges.push(open);
    }
    const message = open[frame.direction];
    open.lastFrame = index;
    message.pending = false;
    if (repeats(block, message)) continue;
    // Numbers alternate along a chain, so the same number twice means that a block between them was lost.
    if (message.last?.number === block.number) message.broken = true;
    message.inf += block.inf;
    message.last = block;
  }
  return exchanges.map(({ pcd, picc, firstFrame, lastFrame }) => ({
    command: textOf(pcd),
    response: textOf(picc),
    firstFrame,
    lastFrame,
  }));
}
