// The waits that the protocol asks of a reader, found in a list of frames (ISO/IEC 14443-3, 5; 14443-4, 5 and 7).
import { fromHex } from '../hex.ts';
import type { Context } from '../judging/limit.ts';
import { blockOf } from './apdus.ts';
import { wtxmOf } from './block.ts';
import type { CardType } from './constants.ts';
import type { NamedFrame } from './frame.ts';
import { isRequest } from './naming.ts';
import { type CardParameters, frameWaitingTime, startUpGuardTime } from './parameters.ts';
import { decodeAts } from './type-a.ts';
import { decodeAtqb } from './type-b.ts';

/** In seconds. It ends where the reader's frame of index `frame` starts. */
export interface Gap {
  frame: number;
  start: number;
  end: number;
  /** What its limit depends on. */
  context?: Context;
}

type Beginning = Omit<Gap, 'frame' | 'end'>;

function declaredIn({ name, hex, crcOk }: NamedFrame): CardParameters | undefined {
  if (!crcOk || (name !== 'ATS' && name !== 'ATQB')) return undefined;
  return (name === 'ATS' ? decodeAts : decodeAtqb)(fromHex(hex.slice(0, -4)));
}

/** Asks `begins` about each frame of the reader, the frame before it, and what the card of that type last declared. */
function gapsIn(
  frames: readonly NamedFrame[],
  begins: (before: NamedFrame, frame: NamedFrame, card?: CardParameters) => Beginning | false | undefined,
): Gap[] {
  const cards: Partial<Record<CardType, CardParameters>> = {};
  return frames.flatMap((frame, index) => {
    cards[frame.type] = declaredIn(frame) ?? cards[frame.type];
    const before = frames[index - 1];
    const beginning = before && frame.direction === 'pcd' && begins(before, frame, cards[before.type]);
    return beginning ? [{ ...beginning, frame: index, end: frame.start }] : [];
  });
}

/** Before each request of a type that follows a frame of the other. */
export function pausesBefore(type: CardType, frames: readonly NamedFrame[]): Gap[] {
  return gapsIn(
    frames,
    (before, frame) => frame.type === type && before.type !== type && isRequest(frame) && { start: before.end },
  );
}

export function startUpWaits(frames: readonly NamedFrame[]): Gap[] {
  return gapsIn(frames, (before) => {
    const ats = before.name === 'ATS' && declaredIn(before);
    return ats && { start: before.end, context: { sfgt: startUpGuardTime(ats.sfgi) } };
  });
}

/** After each block that went unanswered. S(DESELECT) has a waiting time of its own. */
export function answerWaits(frames: readonly NamedFrame[]): Gap[] {
  return gapsIn(frames, (before, _, card) => {
    const block = before.direction === 'pcd' && blockOf(before);
    if (!block || !card || block.kind === 'S(DESELECT)' || block.kind === 'S(PARAMETERS)') return undefined;
    return {
      start: before.end,
      context: { fwt: frameWaitingTime(card.fwi, block.kind === 'S(WTX)' ? wtxmOf(block) : 1) },
    };
  });
}
