// What reader and card owe each other once they have stated their parameters.
import { blockOf } from '../apdus.ts';
import { type Block, wtxmOf } from '../block.ts';
import type { Direction, NamedFrame } from '../frame.ts';
import { isRequest } from '../naming.ts';
import {
  type BitRates,
  type CardParameters,
  decodeRateCapability,
  explainRates,
  frameSizeOf,
  offers,
} from '../parameters.ts';
import { decodeAts, decodePps, decodeRats } from '../type-a.ts';
import { decodeAtqb, decodeAttrib } from '../type-b.ts';
import { type Objection, PART_3, PART_4, violation } from './rule.ts';

interface Sent {
  direction: Direction;
  block: Block;
}

/** Follows the card of one type. Whatever the trace did not show is left unchecked. */
export class Session {
  #card?: CardParameters;
  #reader?: { fsdi: number; cid: number };
  /** By PUPI: several Type B cards may answer before one is chosen. */
  readonly #declared = new Map<string, CardParameters>();
  /** CIDs given earlier, whose cards may still be active. */
  readonly #earlierCids = new Set<number>();
  #blocksSeen = false;
  /** The frame just before, if it was an intact block. */
  #previous?: Sent;
  /** The reader's block number, while the trace leaves no doubt about it. */
  #number?: number;
  readonly #chaining: Partial<Record<Direction, Block>> = {};

  /** After a damaged frame, there is no telling what its receiver made of it. */
  lose(): void {
    this.#previous = undefined;
    this.#number = undefined;
  }

  follow(frame: NamedFrame, body: Uint8Array): Objection[] {
    const block = blockOf(frame);
    if (!block) {
      this.#previous = undefined;
      return [...this.#activation(frame, body)];
    }
    const sent = { direction: frame.direction, block };
    const cid = (block.cid ?? 0) & 0x0f;
    if (cid !== this.#reader?.cid && this.#earlierCids.has(cid)) return [];
    const objections = [...this.#agreed(sent, body.length + 2), ...this.#sequence(sent)];
    this.#blocksSeen = true;
    this.#previous = sent;
    if (block.kind === 'I-block') this.#chaining[frame.direction] = block.chaining ? block : undefined;
    if (block.kind === 'S(DESELECT)' && frame.direction === 'picc') this.#reader = undefined;
    return objections;
  }

  #begin(reader?: { fsdi: number; cid: number }, card?: CardParameters): void {
    if (this.#reader?.cid && !reader) this.#earlierCids.add(this.#reader.cid);
    this.#reader = reader;
    this.#card = card;
    this.#blocksSeen = false;
    this.#number = reader && 0;
    this.#chaining.pcd = this.#chaining.picc = undefined;
  }

  *#activation(frame: NamedFrame, body: Uint8Array): Generator<Objection> {
    if (isRequest(frame)) this.#begin();
    if (frame.name === 'RATS') this.#begin(decodeRats(body));
    if (frame.name === 'ATS') this.#card = decodeAts(body);
    const atqb = frame.name === 'ATQB' && decodeAtqb(body);
    if (atqb) this.#declared.set(atqb.pupi, atqb);
    const pps = frame.name === 'PPS' && decodePps(body);
    if (pps) {
      if (this.#blocksSeen) yield violation(PART_4, 'PPS only straight after the ATS', 'one after a block');
      if (this.#reader && this.#card?.cidSupported && pps.cid !== this.#reader.cid) {
        yield violation(PART_4, `PPS with CID ${this.#reader.cid}, as in the RATS`, `CID ${pps.cid}`);
      }
      yield* this.#offered(PART_4, pps.rates);
    }
    const attrib = frame.name === 'ATTRIB' && decodeAttrib(body);
    if (attrib) {
      this.#begin(attrib, this.#declared.get(attrib.pupi));
      if (this.#card?.cidSupported === false && attrib.cid !== 0) {
        yield violation(PART_3, 'ATTRIB with CID 0 for a card that supports none', `CID ${attrib.cid}`);
      }
      yield* this.#offered(PART_3, attrib.rates);
    }
  }

  *#offered(source: string, rates: BitRates): Generator<Objection> {
    if (this.#card && !offers(decodeRateCapability(this.#card.rateCapability), rates)) {
      yield violation(source, 'a choice of bit rates that the card offers', explainRates(rates));
    }
  }

  *#agreed({ direction, block }: Sent, length: number): Generator<Objection> {
    const [card, reader] = [this.#card, this.#reader];
    if (!card || !reader) return;
    const [sizeName, size] = direction === 'pcd' ? ['FSC', frameSizeOf(card.fsci)] : ['FSD', frameSizeOf(reader.fsdi)];
    if (length > size)
      yield violation(PART_4, `a frame of at most ${size} bytes (${sizeName})`, `one of ${length} bytes`);
    const cid = block.cid === undefined ? undefined : block.cid & 0x0f;
    const received = cid === undefined ? 'one with no CID' : `one with CID ${cid}`;
    if (!card.cidSupported && cid !== undefined) {
      yield violation(PART_4, `${block.kind} with no CID, as the card supports none`, received);
    } else if (card.cidSupported && (cid ?? 0) !== reader.cid) {
      yield violation(PART_4, `${block.kind} with CID ${reader.cid}, as given at activation`, received);
    }
    if (block.nad === undefined) return;
    const chained = this.#chaining[direction];
    if (!card.nadSupported) yield violation(PART_4, 'I-block with no NAD, as the card supports none', 'one with a NAD');
    else if (chained && chained.number !== block.number) {
      yield violation(PART_4, 'a NAD in the first block of a chain only', 'one in a later block');
    }
  }

  *#sequence({ direction, block }: Sent): Generator<Objection> {
    const previous = this.#previous?.direction === direction ? undefined : this.#previous?.block;
    const unexpected = (expected: string, received: string): Objection => ({
      ...violation(PART_4, expected, received),
      kind: 'out-of-sequence',
    });
    if (direction === 'pcd') {
      if (previous?.kind === 'S(WTX)' && block.kind === 'S(WTX)' && wtxmOf(block) !== wtxmOf(previous)) {
        yield unexpected(`S(WTX) with WTXM ${wtxmOf(previous)}, as asked`, `WTXM ${wtxmOf(block)}`);
      }
      if (block.kind === 'I-block' && this.#number !== undefined && block.number !== this.#number) {
        yield unexpected(`I-block with block number ${this.#number}`, `block number ${block.number}`);
      }
      // Only the card's answer tells which number comes next.
      this.#number = undefined;
    } else if (previous?.number !== undefined && block.number !== undefined) {
      if (block.kind === 'I-block' && block.number !== previous.number) {
        yield unexpected(`I-block with block number ${previous.number}`, `block number ${block.number}`);
      }
      this.#number = block.number === previous.number ? block.number ^ 1 : previous.number;
    }
  }
}
