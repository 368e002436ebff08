// The notation of ISO/IEC 14443-4, Annex B, for scenario tables: each row is the reader's block and the card's answer.
import { toHex } from '../../../core/hex.ts';
import type { ExpectStep, Pattern, Reaction, Reference, Template } from '../../../core/scenario/scenario.ts';
import { answer, type Card, ppsResponse, selectedRate } from './card.ts';

type BlockNumber = number | Reference;

/** The number of the reader's last I-block, and its content. */
export const SAME: Reference = { from: ['I-block'], field: 'number' };
const SAME_INF: Reference = { from: ['I-block'], field: 'inf' };
const SAME_CID: Reference = { from: ['I-block', 'R(ACK)', 'R(NAK)', 'S(WTX)', 'S(DESELECT)'], field: 'cid' };

export const I = (number?: BlockNumber): Template => ({ name: 'I-block', number, chaining: false });
export const CHAINED = (number?: BlockNumber): Template => ({ name: 'I-block', number, chaining: true });
export const ACK = (number: BlockNumber): Template => ({ name: 'R(ACK)', number });
export const NAK = (number: BlockNumber): Template => ({ name: 'R(NAK)', number });
export const WTX = (inf: number): Template => ({ name: 'S(WTX)', inf: toHex([inf]) });
export const DESELECT: Template = { name: 'S(DESELECT)' };
/** The card's answer in a row where it has "lost" the reader's block. */
export const SILENT = undefined;

export const damaged = (block: Template, error: 'crc' | 'parity' = 'crc'): Template => ({ ...block, error });
export const again = (block: Template): Template => ({ ...block, inf: SAME_INF });

export type Row = readonly [reader: Template, card?: Template, options?: Omit<ExpectStep, 'expect' | 'reply'>];

/** References that find nothing leave their field out, so the card has a CID just when the reader's block had one. */
export function cardBlock(card: Card, block: Template): Template {
  const inf = block.name === 'I-block' ? { inf: block.chaining ? '0102' : '9000' } : {};
  return answer(card, block.name, { bitRate: selectedRate('piccRate'), cid: SAME_CID, ...inf, ...block });
}

export function reaction(card: Card, [reader, own]: Row): Reaction {
  const expect: Pattern = { type: card.type, bitRate: selectedRate('pcdRate'), ...reader };
  return own ? { expect, reply: cardBlock(card, own) } : { expect };
}

/** Before a command, a reader may check that the card is still there (ISO/IEC 14443-4:2008, 7.5.5). */
function presenceCheck(card: Card, { name, number }: Template): Reaction[] {
  return name === 'I-block' && typeof number === 'number' ? [reaction(card, [NAK(number), ACK(number ^ 1)])] : [];
}

export function exchange(card: Card, rows: readonly Row[]): ExpectStep[] {
  return rows.map((row, index) => {
    const [reader, , options] = row;
    const opening = index === 0 ? [ppsResponse(card), { expect: { name: 'S(PARAMETERS)' } }] : [];
    const meanwhile = [...(options?.meanwhile ?? []), ...opening, ...presenceCheck(card, reader)];
    return { ...reaction(card, row), ...options, meanwhile };
  });
}

/** Only the reader's second command proves that it understood the answer to its first. */
export const TWO_COMMANDS: readonly Row[] = [
  [I(0), I(0)],
  [I(1), I(1)],
];

/** Acknowledges whatever is left of the reader's chain, answers it, and waits for the next command. */
export function restOfChain(card: Card): Row[] {
  return [
    [I(), I(SAME), { meanwhile: [reaction(card, [CHAINED(), ACK(SAME)])] }],
    [I(), I(SAME)],
  ];
}

export const MUST_CHAIN = { premise: 'the reader has to send a command that needs chaining' };
