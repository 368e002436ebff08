// Scripts that play the reader: reset, PPS, and commands over T=0 and T=1.
import { fromHex, spacedHex, toHex } from '../hex.ts';
import { Impasse, type Message, Objection, type Pattern, type Script } from '../scenario/scenario.ts';
import { formatValue } from '../units.ts';
import { parseAtr } from './atr.ts';
import { chainOf } from './block.ts';
import type { Order } from './dialect.ts';
import {
  ATR_WINDOW_CLOCKS,
  DEFAULT_RATE,
  describeRate,
  INITIAL_WAIT_ETU,
  isKnownRate,
  type Protocol,
} from './parameters.ts';
import { Party } from './party.ts';
import { encodePps } from './pps.ts';
import { GET_RESPONSE, type Tpdu, tpduOf } from './tpdu.ts';

/** The standard lets a card ask for time without end. The tester gives one command this much. */
const PATIENCE = { seconds: 120, requests: 2000 };
/** The tester listens for longer than a limit allows, so that a late answer is measured. */
const OVERTIME = 2;
const SLOWEST_CLOCK_HZ = 1e6;
const MAX_RESPONSE_BYTES = 65_538;
const MAX_PIECES = 2100;

export class ReaderEnd extends Party {
  protected readonly end = 'reader';
  #requests = 0;
  #since = 0;

  protected longestSpacingEtu(): number {
    return this.protocol === 1 ? this.times.characterWait - this.marginEtu : INITIAL_WAIT_ETU;
  }

  *drive(order: Order): Script {
    yield { send: order };
    this.clockHz = order.clockHz ?? this.clockHz;
  }

  *reset(name: 'cold reset' | 'warm reset' = 'cold reset', more: Partial<Order> = {}): Script<Message> {
    Object.assign(this, { protocol: undefined, rate: DEFAULT_RATE, ns: 0, nr: 0 });
    yield* this.drive({ ...more, name });
    const answer = (yield* this.hear(
      { name: 'ATR' },
      { timeout: (OVERTIME * ATR_WINDOW_CLOCKS[1]) / SLOWEST_CLOCK_HZ },
    ))!;
    this.atr = parseAtr(fromHex(String(answer.hex)));
    this.peerIfs = this.atr.ifsc;
    // A byte beyond the announced length would come now.
    yield { silence: this.secondsOf(20) };
    return answer;
  }

  /** Starts the protocol, with a PPS where it or the rate is not the default. */
  *select(protocol: Protocol, rate: number = DEFAULT_RATE): Script {
    const { protocols, specific } = this.atr;
    if (!protocols.includes(protocol))
      throw new Objection(`an ATR that offers T=${protocol}`, `one for T=${protocols.join(' and T=')}`);
    if (specific) {
      if (specific.protocol !== protocol || specific.implicit)
        throw new Impasse(
          `the card is in the specific mode T=${specific.protocol}${specific.implicit ? ', with implicit parameters' : ''}`,
        );
      this.rate = this.atr.rate;
    } else if (protocol !== protocols[0] || (rate !== DEFAULT_RATE && isKnownRate(rate))) {
      const request = { protocol, rate: rate === DEFAULT_RATE ? undefined : rate };
      yield* this.send('PPS request', toHex(encodePps(request)));
      const response = yield* this.expect({ name: 'PPS response' });
      if (response.rate !== request.rate) throw new Impasse(`the card did not take up ${describeRate(rate)}`);
      this.rate = rate;
    }
    this.protocol = protocol;
  }

  *expect(pattern: Pattern): Script<Message> {
    return (yield* this.listen(pattern, false))!;
  }

  /** The card's next frame other than a request for time or for another IFSC, which it grants. */
  *listen(pattern: Pattern, optional: boolean, waitEtu: number = this.times.answerWait): Script<Message | undefined> {
    const asides = this.protocol === 1 ? ['S(WTX request)', 'S(IFS request)'] : ['NULL'];
    [this.#requests, this.#since] = [0, this.now];
    for (let extension = 1; ; ) {
      const timeout = OVERTIME * extension * this.secondsOf(waitEtu);
      const message = yield* this.hear(pattern, { timeout, optional, orReturn: [{ name: asides, flaw: null }] });
      if (!message || !asides.includes(message.name)) return message;
      this.#bearWith(message);
      if (message.name === 'NULL') continue;
      const inf = String(message.inf);
      const isWtx = message.name === 'S(WTX request)';
      extension = isWtx ? Number.parseInt(inf, 16) || 1 : 1;
      if (!isWtx) this.peerIfs = Number.parseInt(inf, 16);
      yield* this.sendBlock({ name: isWtx ? 'S(WTX response)' : 'S(IFS response)', inf });
    }
  }

  #bearWith({ name, start }: Message): void {
    if (this.#requests++ === 0) this.#since = Number(start);
    const waited = this.now - this.#since;
    if (waited > PATIENCE.seconds || this.#requests >= PATIENCE.requests)
      throw new Impasse(
        `the card sent ${name} ${this.#requests} times in ${formatValue(waited, 's')} and never answered, so the tester gave up`,
      );
  }

  /** Returns the response APDU. Hexadecimal both ways. */
  *command(apdu: string): Script<string> {
    if (this.protocol === 0) return yield* this.#overCharacters(tpduOf(apdu));
    const pieces = chainOf(apdu, this.peerIfs);
    for (const piece of pieces.slice(0, -1)) yield* this.sendLink(piece);
    yield* this.sendBlock(this.nextIBlock(pieces.at(-1)!));
    return yield* this.response();
  }

  /** A chained I-block, and its acknowledgement. */
  *sendLink(inf: string): Script {
    yield* this.sendBlock(this.nextIBlock(inf, true));
    yield* this.expect({ name: 'R-block', nr: this.ns, error: 'none' });
  }

  /** The card's I-block, or its chain of them. */
  *response(): Script<string> {
    let response = '';
    for (let pieces = 0; pieces < MAX_PIECES && response.length <= 2 * MAX_RESPONSE_BYTES; pieces++) {
      const { inf, more } = yield* this.expect({ name: 'I-block', ns: this.nr });
      this.nr ^= 1;
      response += inf;
      if (!more) return response;
      yield* this.sendBlock({ name: 'R-block', nr: this.nr, error: 'none' });
    }
    throw new Objection('the end of the response', 'a chain without end');
  }

  /** Follows 6C XX with the right length, and 61 XX with GET RESPONSE (ISO/IEC 7816-3:2006, 12.2). */
  *#overCharacters(first: Tpdu): Script<string> {
    let response = '';
    let tpdu = first;
    for (let pieces = 0; pieces < 300; pieces++) {
      const { data, status } = yield* this.#transfer(tpdu);
      response += data;
      const [sw1, sw2] = [status.slice(0, 2), status.slice(2)];
      const wanted = Number.parseInt(sw2, 16) || 256;
      if (sw1 === '6C' && !tpdu.data) tpdu = { header: tpdu.header.slice(0, 8) + sw2, data: '', wanted };
      else if (sw1 === '61') tpdu = { header: GET_RESPONSE + sw2, data: '', wanted };
      else return response + status;
    }
    throw new Objection('the end of the response', '61 XX or 6C XX without end');
  }

  *#transfer({ header, data: outgoing, wanted }: Tpdu): Script<{ data: string; status: string }> {
    yield* this.send('header', header);
    let [left, data] = [outgoing, ''];
    for (let idle = 0; idle < PATIENCE.requests; ) {
      const { name, hex, single } = yield* this.expect({ name: ['ACK', 'status'] });
      if (name === 'status') return { data, status: String(hex) };
      if (left) {
        const piece = single ? left.slice(0, 2) : left;
        left = left.slice(piece.length);
        yield* this.send('data', piece);
      } else if (data.length < 2 * wanted || (!outgoing && header.endsWith('00') && !data)) {
        const heard = yield* this.expect({ name: ['data', 'status'] });
        if (heard.name === 'status') return { data, status: String(heard.hex) };
        data += heard.hex;
      } else idle++;
    }
    throw new Objection(`the status of ${spacedHex(header)}`, 'acknowledgements without end');
  }
}
