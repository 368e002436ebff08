// The reader's side of the block protocol (ISO/IEC 14443-4, 7.5).

import { toHex } from '../../../../core/hex.ts';
import { type Block, decodeBlock, encodeBlock, wtxmOf } from '../../../../core/iso14443/block.ts';
import { periods } from '../../../../core/iso14443/constants.ts';
import { type CardParameters, frameSizeOf, frameWaitingTime } from '../../../../core/iso14443/parameters.ts';
import type { Radio } from './radio.ts';

/** How long a card may take to answer RATS, PPS or S(DESELECT). */
export const ACTIVATION_WAIT: number = periods(65536);
const RETRIES = 2;
/** Firmware rounds its timers up. */
const WAIT_MARGIN = 1.1;

export class BlockProtocol {
  readonly #radio: Radio;
  readonly card: CardParameters;
  readonly #cid: number | undefined;
  #number = 0;

  constructor(radio: Radio, card: CardParameters, cid: number) {
    this.#radio = radio;
    this.card = card;
    const wanted = (card.cidSupported && cid !== 0) || radio.slips('cid-always');
    this.#cid = wanted && !radio.slips('drops-cid') ? cid : undefined;
  }

  /** Returns the card's response, or undefined once it has given the card up. Both are hexadecimal. */
  async exchange(command: string): Promise<string | undefined> {
    const response = await this.#converse(command);
    if (response === undefined) await this.deselect();
    return response;
  }

  async deselect(): Promise<void> {
    if (this.#radio.slips('no-deselect')) return;
    for (let tries = 0; tries <= RETRIES; tries++) {
      if ((await this.#send({ kind: 'S(DESELECT)', inf: '' }, ACTIVATION_WAIT))?.kind === 'S(DESELECT)') return;
    }
  }

  async #converse(command: string): Promise<string | undefined> {
    const frameSize = this.#radio.slips('ignores-fsc') ? 256 : Math.min(256, frameSizeOf(this.card.fsci));
    const digits = 2 * (frameSize - (this.#cid === undefined ? 3 : 4));
    let answer: Block | undefined;
    for (let at = 0; at < command.length; at += digits) {
      const chaining = at + digits < command.length;
      answer = await this.#deliver({
        kind: 'I-block',
        number: this.#number,
        chaining,
        inf: command.slice(at, at + digits),
      });
      if (answer?.kind !== (chaining ? 'R(ACK)' : 'I-block')) return undefined;
    }
    let response = answer?.inf;
    while (answer?.chaining) {
      answer = await this.#deliver({ kind: 'R(ACK)', number: this.#number, inf: '' });
      if (answer?.kind !== 'I-block') return undefined;
      response += answer.inf;
    }
    return response;
  }

  /** Sends a block and recovers from errors until the card answers with the current block number, which then toggles. */
  async #deliver(block: Block): Promise<Block | undefined> {
    const cardIsChaining = block.kind === 'R(ACK)' && !this.#radio.slips('nak-in-chain');
    let next = block;
    for (let errors = 0; errors <= RETRIES; errors++) {
      const answer = await this.#sendAndGrantTime(next);
      if (!answer) {
        next = { kind: cardIsChaining ? 'R(ACK)' : 'R(NAK)', number: this.#number, inf: '' };
      } else if (this.#isProtocolError(answer)) {
        break;
      } else if (answer.number === this.#number && answer.kind !== 'R(NAK)') {
        this.#number ^= 1;
        return answer;
      } else if (answer.kind === 'R(ACK)' && block.kind === 'I-block' && !this.#radio.slips('no-retransmission')) {
        next = block;
      } else break;
    }
    return undefined;
  }

  #isProtocolError(block: Block): boolean {
    if ((block.cid ?? 0) & 0x30 && !this.#radio.slips('overlooks-cid-bits')) return true;
    return (
      block.kind === 'S(WTX)' && (wtxmOf(block) < 1 || wtxmOf(block) > 59) && !this.#radio.slips('grants-any-wtxm')
    );
  }

  async #sendAndGrantTime(block: Block): Promise<Block | undefined> {
    const share = this.#radio.slips('impatient') ? 0.5 : WAIT_MARGIN;
    const waitFor = (wtxm: number): number => share * frameWaitingTime(this.card.fwi, wtxm);
    let answer = await this.#send(block, waitFor(1));
    while (answer?.kind === 'S(WTX)' && !this.#isProtocolError(answer)) {
      const inf = this.#radio.slips('echoes-power-level') ? answer.inf : toHex([wtxmOf(answer)]);
      answer = await this.#send(
        { kind: 'S(WTX)', inf },
        waitFor(this.#radio.slips('ignores-wtxm') ? 1 : wtxmOf(answer)),
      );
    }
    return answer;
  }

  async #send(block: Block, wait: number): Promise<Block | undefined> {
    const reception = await this.#radio.exchange(encodeBlock({ ...block, cid: this.#cid }), { wait });
    return reception && decodeBlock(reception.bytes);
  }
}
