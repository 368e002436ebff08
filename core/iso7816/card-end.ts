// Scripts that play the card: ATR, PPS, and answers over T=0 and T=1.
import { toHex } from '../hex.ts';
import { type ExpectStep, Impasse, type Message, Objection, type Pattern, type Script } from '../scenario/scenario.ts';
import { type AtrContent, encodeAtr, parseAtr } from './atr.ts';
import { chainOf } from './block.ts';
import type { Order } from './dialect.ts';
import {
  DEFAULT_IFS,
  DEFAULT_RATE,
  describeRate,
  INITIAL_CLOCKS_PER_ETU,
  type Protocol,
  rateOf,
  type VoltageClass,
} from './parameters.ts';
import { Party } from './party.ts';
import { encodePps } from './pps.ts';
import { shortApduIn, tpduOf } from './tpdu.ts';

/** Seconds. The standard sets a reader no time in which to act. */
export const READER_PATIENCE = 30;
const CLOCKING = { expect: { name: ['clock change', 'clock stop'] } };
const USUAL_ATR_DELAY_CLOCKS = 10_000;
const MAX_ASIDES = 10;

/** The emulated application: as many bytes as a command without data asks for, counting up from 31, then 90 00. */
export function responseTo(apdu: string): string {
  const { data, le = 0 } = shortApduIn(apdu);
  return `${toHex(Array.from({ length: data ? 0 : le }, (_, index) => (0x31 + index) & 0xff))}9000`;
}

export class CardEnd extends Party {
  protected readonly end = 'card';
  /** Set once it has confirmed an IFSD. The protocol is then past its start (rule 7.4.1). */
  hasConfirmedIfs = false;
  readonly #content: AtrContent;
  readonly #voltageClass?: VoltageClass;
  #isNegotiable = false;

  /** It offers one protocol. With a `voltageClass`, it stays mute in any other. */
  constructor(content: AtrContent, voltageClass?: VoltageClass) {
    super();
    this.#content = content;
    this.#voltageClass = voltageClass;
  }

  protected longestSpacingEtu(): number {
    return this.times.characterWait - this.marginEtu;
  }

  *answerReset(name: 'cold reset' | 'warm reset' = 'cold reset', delayClocks?: number): Script {
    const isCold = name === 'cold reset';
    const otherClasses = isCold ? [{ expect: { name: ['cold reset', 'warm reset', 'deactivation'] } }] : [];
    const voltageClass = isCold ? this.#voltageClass : undefined;
    const premise = isCold ? 'the reader has to reset the card' : undefined;
    yield* this.hear(
      { name, voltageClass },
      { timeout: READER_PATIENCE, meanwhile: [CLOCKING, ...otherClasses], premise },
    );
    const bytes = encodeAtr(this.#content);
    Object.assign(this, {
      atr: parseAtr(bytes),
      protocol: undefined,
      rate: DEFAULT_RATE,
      ns: 0,
      nr: 0,
      peerIfs: DEFAULT_IFS,
    });
    const delayEtu = (delayClocks ?? USUAL_ATR_DELAY_CLOCKS) / INITIAL_CLOCKS_PER_ETU;
    yield* this.send('ATR', toHex(bytes), { delayEtu, exactDelay: delayClocks !== undefined });
    this.#isNegotiable = true;
  }

  /** The reader's next frame other than a PPS or a new IFSD, which it grants. */
  *expect(pattern: Pattern, step: Partial<ExpectStep> = {}): Script<Message> {
    const protocol = this.atr.protocols[0] as Protocol;
    const isAwaited = [pattern.name].flat().includes('S(IFS request)');
    for (let asides = 0; asides < MAX_ASIDES; asides++) {
      const name = [...(this.#isNegotiable ? ['PPS request'] : []), ...(isAwaited ? [] : ['S(IFS request)'])];
      const orReturn = [{ name, flaw: null }];
      const message = (yield* this.hear(pattern, {
        timeout: READER_PATIENCE,
        meanwhile: [CLOCKING],
        orReturn,
        ...step,
      }))!;
      this.#isNegotiable = false;
      if (message.name === 'PPS request') {
        yield* this.#grant(message, protocol);
        continue;
      }
      this.protocol = protocol;
      if (!name.includes(message.name)) return message;
      this.hasConfirmedIfs = true;
      this.peerIfs = Number.parseInt(String(message.inf), 16);
      yield* this.sendBlock({ name: 'S(IFS response)', inf: String(message.inf) });
    }
    throw new Objection('a command', 'S(IFS request) without end');
  }

  *#grant(request: Message, protocol: Protocol): Script {
    const rate = request.rate as number | undefined;
    const [asked, offered] = [rateOf(rate ?? DEFAULT_RATE), rateOf(this.atr.rate)];
    if (request.protocol !== protocol || !(asked.f! <= offered.f! && asked.d! <= offered.d!)) {
      const wanted = `T=${protocol} within ${describeRate(this.atr.rate)}`;
      throw new Objection(
        `a PPS for ${wanted}`,
        `one for T=${request.protocol}, ${describeRate(rate ?? DEFAULT_RATE)}`,
      );
    }
    yield* this.send('PPS response', toHex(encodePps({ protocol, rate })));
    this.rate = rate ?? DEFAULT_RATE;
    this.protocol = protocol;
  }

  /** For tests of one etu: the reader is free to stay at the default, but then they show nothing. */
  requireOfferedRate(): void {
    if (this.rate !== this.atr.rate) throw new Impasse(`the reader did not select ${describeRate(this.atr.rate)}`);
  }

  /** Takes the command up to where the card has to answer. `ack` is XORed onto INS. */
  *receive(apdu: string, ack = 0): Script {
    if (this.atr.protocols[0] === 0) {
      const { header, data } = tpduOf(apdu);
      yield* this.expect({ name: 'header', hex: header });
      if (!data) return;
      yield* this.#acknowledge(apdu, ack);
      yield* this.expect({ name: 'data', hex: data });
      return;
    }
    for (let received = ''; ; ) {
      const { inf, more } = yield* this.expect({ name: 'I-block', ns: this.nr });
      this.nr ^= 1;
      received += inf;
      if (more ? !apdu.startsWith(received) || !inf : received !== apdu)
        throw new Objection(`the command ${apdu}`, received);
      if (!more) return;
      yield* this.sendBlock({ name: 'R-block', nr: this.nr, error: 'none' });
    }
  }

  *#acknowledge(apdu: string, ack: number, timing?: Partial<Order>): Script {
    yield* this.send('ACK', toHex([shortApduIn(apdu).ins ^ ack]), timing);
  }

  /** `timing` is for the first frame of the answer. */
  *answer(apdu: string, timing?: Partial<Order>): Script {
    const response = responseTo(apdu);
    if (this.protocol === 0) {
      const data = response.slice(0, -4);
      if (data) yield* this.#acknowledge(apdu, 0, timing);
      if (data) yield* this.send('data', data);
      return yield* this.send('status', '9000', data ? {} : timing);
    }
    const pieces = chainOf(response, this.peerIfs);
    for (const [index, piece] of pieces.entries()) {
      if (index > 0) yield* this.expect({ name: 'R-block', nr: this.ns, error: 'none' });
      yield* this.sendBlock(this.nextIBlock(piece, index < pieces.length - 1), index === 0 ? timing : {});
    }
  }

  *serve(apdu: string, timing?: Partial<Order>): Script {
    yield* this.receive(apdu);
    yield* this.answer(apdu, timing);
  }
}
