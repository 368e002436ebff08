// What the tester's scripts share, whichever end they play.
import { toHex } from '../hex.ts';
import { type ExpectStep, Impasse, type Message, type Pattern, type Script } from '../scenario/scenario.ts';
import { type Atr, parseAtr } from './atr.ts';
import { type Block, encodeBlock } from './block.ts';
import { APPARATUS_CLOCKS, type Order } from './dialect.ts';
import type { End } from './frame.ts';
import { BLOCK_GUARD_ETU, clocksPerEtuOf, DEFAULT_IFS, DEFAULT_RATE, type Protocol } from './parameters.ts';
import { type Times, timesOf } from './times.ts';

const EDGE_TOLERANCE_ETU = 0.2;

/** How the tester behaves once the protocol runs. Each extreme is kept εt inside its limit. */
export interface Manner {
  characters?: 'longest' | 'shortest';
  /** Between the start edges of its characters. */
  spacing?: 'longest' | 'shortest';
  /** How often each character that it sends has a wrong parity first. */
  badParity?: number;
  /** How often it refuses each character that it receives, and with which error signal. */
  refusal?: { times: number; signal: 'earliest and shortest' | 'latest and longest' };
}

export abstract class Party {
  manner: Manner = {};
  atr: Atr = parseAtr(new Uint8Array());
  /** Undefined during the ATR and PPS. */
  protocol?: Protocol;
  rate = DEFAULT_RATE;
  clockHz = 1e6;
  /** The end of the last frame heard, in seconds. */
  now = 0;
  /** N(S) of its own next I-block and of the other end's, and the most INF that the other end takes. */
  ns = 0;
  nr = 0;
  peerIfs = DEFAULT_IFS;
  protected abstract readonly end: End;

  get times(): Times {
    return timesOf(this.atr, this.protocol, clocksPerEtuOf(this.rate));
  }

  secondsOf(etu: number): number {
    return (etu * clocksPerEtuOf(this.rate)) / this.clockHz;
  }

  /** εt. */
  get marginEtu(): number {
    return APPARATUS_CLOCKS / clocksPerEtuOf(this.rate);
  }

  /** What is left of the ± 0.2 etu after εt. */
  #tolerance(): number {
    if (this.marginEtu < EDGE_TOLERANCE_ETU) return EDGE_TOLERANCE_ETU - this.marginEtu;
    throw new Impasse(
      `at ${clocksPerEtuOf(this.rate)} clock cycles an etu, the apparatus’s own error uses up the 0.2 etu`,
    );
  }

  protected abstract longestSpacingEtu(): number;

  #mannerisms(): Partial<Order> {
    if (this.protocol === undefined) return {};
    const { characters, spacing, badParity, refusal } = this.manner;
    const order: Partial<Order> = { badParity };
    if (characters) order.skewEtu = (characters === 'longest' ? 1 : -1) * this.#tolerance();
    if (spacing) {
      order.exactSpacing = true;
      order.spacingEtu = spacing === 'longest' ? this.longestSpacingEtu() : this.times.guard[this.end] + this.marginEtu;
    }
    if (refusal) {
      const isEarly = refusal.signal === 'earliest and shortest';
      order.refuseTimes = refusal.times;
      order.refuseAfterEtu = 10.5 + (isEarly ? -1 : 1) * this.#tolerance();
      order.refuseLengthEtu = isEarly ? 1 + this.marginEtu : 2 - this.marginEtu;
    }
    return order;
  }

  *send(name: string, hex: string, more: Partial<Order> = {}): Script {
    const { guard } = this.times;
    const turnaround = this.protocol === 1 ? BLOCK_GUARD_ETU : 12;
    const order = { delayEtu: Math.max(turnaround, guard[this.end]) + this.marginEtu, ...this.#mannerisms(), ...more };
    yield { send: { ...order, name, hex } };
  }

  *sendBlock(block: Block, more?: Partial<Order>): Script {
    yield* this.send(block.name, toHex(encodeBlock(block, this.atr.crc)), more);
  }

  /** The block with its last byte spoilt. */
  *sendWithWrongEdc(block: Block): Script {
    const bytes = encodeBlock(block, this.atr.crc);
    yield* this.send(`${block.name} with a wrong EDC`, toHex(bytes.with(-1, bytes.at(-1)! ^ 0xff)));
  }

  /** Its next I-block, which takes up a sequence number. */
  nextIBlock(inf: string, more = false): Block {
    const { ns } = this;
    this.ns ^= 1;
    return { name: 'I-block', ns, more, inf };
  }

  /** Undefined only where the step is optional. */
  protected *hear(expect: Pattern, step: Omit<ExpectStep, 'expect'>): Script<Message | undefined> {
    const message = yield { expect: { flaw: null, ...expect }, ...step };
    if (!message) return undefined;
    this.now = Number(message.end);
    this.clockHz = Number(message.clockHz);
    if (this.manner.refusal && this.protocol !== undefined && message.refusals === 0)
      throw new Impasse('the tester did not make its error signals');
    return message;
  }
}
