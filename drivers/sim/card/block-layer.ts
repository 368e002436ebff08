// The card's side of ISO/IEC 14443-4, 7.5.
import { fromHex, toHex } from '../../../core/hex.ts';
import { type Block, decodeBlock, encodeBlock } from '../../../core/iso14443/block.ts';
import { frameSizeOf } from '../../../core/iso14443/parameters.ts';
import type { CardModel } from './card-model.ts';

export interface Application {
  reset(): void;
  /** Flips a bit of what it has stored, if it stores anything. */
  upsetMemory?(): void;
  /** A slow command needs more than the frame waiting time. */
  process(command: Uint8Array): { response: Uint8Array; slow: boolean };
}

const WTX: Block = { kind: 'S(WTX)', inf: '03' };

export class BlockLayer {
  deselected = false;
  readonly #application: Application;
  readonly #model: CardModel;
  readonly #frameSize: number;
  readonly #cid: number;
  #number = 1;
  #last?: Block;
  #extensionsLeft = 0;
  /** Hexadecimal: the command so far, and what is left of the response. */
  #command = '';
  #response = '';

  constructor(application: Application, model: CardModel, { fsdi, cid }: { fsdi: number; cid: number }) {
    this.#application = application;
    this.#model = model;
    this.#frameSize = frameSizeOf(model['ignores-fsd'] ? 8 : fsdi);
    this.#cid = cid;
    application.reset();
  }

  /** Bytes without their CRC, both ways. */
  receive(body: Uint8Array): Uint8Array | undefined {
    const block = decodeBlock(body);
    const { fsci, cidSupported } = this.#model.protocol;
    if (!block || block.nad !== undefined || body.length + 2 > frameSizeOf(fsci)) return undefined;
    const cid = (block.cid ?? 0) & (this.#model['overlooks-cid-bits'] ? 0x0f : 0xff);
    const isAddressed = cidSupported ? cid === this.#cid : block.cid === undefined;
    if (!isAddressed && !this.#model['ignores-cid']) return undefined;
    const answer = this.#answer(block);
    this.#last = answer ?? this.#last;
    return answer && encodeBlock({ ...answer, cid: block.cid });
  }

  #answer(block: Block): Block | undefined {
    switch (block.kind) {
      case 'I-block':
        return this.#take(block);
      case 'R(ACK)':
      case 'R(NAK)':
        return this.#recover(block);
      case 'S(WTX)':
        if (this.#last !== WTX || block.inf !== WTX.inf) return undefined;
        return --this.#extensionsLeft > 0 ? WTX : this.#nextPart(block);
      case 'S(DESELECT)':
        this.deselected = true;
        return block;
      default:
        return undefined;
    }
  }

  #take(block: Block): Block | undefined {
    this.#number ^= 1;
    this.#command += block.inf;
    if (block.chaining) {
      return { kind: 'R(ACK)', number: this.#number ^ (this.#model['acknowledges-with-old-number'] ? 1 : 0), inf: '' };
    }
    const { response, slow } = this.#application.process(fromHex(this.#command));
    this.#command = '';
    this.#response = toHex(response);
    this.#extensionsLeft = this.#model.extensions;
    return slow ? WTX : this.#nextPart(block);
  }

  #recover(block: Block): Block | undefined {
    const chaining = this.#last?.chaining;
    if (block.number === this.#number) {
      if (this.#last === WTX && this.#model['forgets-wtx']) this.#response = '';
      if (chaining && this.#model['skips-ahead-in-chain']) return this.#nextPart(block);
      return this.#model['never-resends'] ? undefined : this.#last;
    }
    if (block.kind === 'R(NAK)') return { kind: 'R(ACK)', number: this.#number, inf: '' };
    if (!chaining) return undefined;
    this.#number ^= 1;
    return this.#nextPart(block);
  }

  #nextPart({ cid }: Block): Block | undefined {
    if (!this.#response) return undefined;
    const digits = 2 * (this.#frameSize - (cid === undefined ? 3 : 4));
    const inf = this.#response.slice(0, digits);
    this.#response = this.#response.slice(digits);
    return { kind: 'I-block', number: this.#number, chaining: this.#response !== '', inf };
  }
}
