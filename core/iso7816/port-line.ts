// Makes the scenario runner's line out of a port, which knows characters but no frames.
import type { Coding, ContactPort, ContactTester, Listening } from '../bench/contact-roles.ts';
import type { Line } from '../scenario/play.ts';
import { TS } from './atr.ts';
import { CHARACTER_BITS, type Character, NOMINAL_ERROR_SIGNAL } from './character.ts';
import type { Order } from './dialect.ts';
import { bytesOf, type ContactEvent, type ContactFrame, type End, lastEdgeOf, otherEnd } from './frame.ts';
import { Session } from './session.ts';

/** Until the first event tells. */
const USUAL_CLOCK_HZ = 3.5712e6;

export class PortLine implements Line<ContactFrame, Order> {
  readonly #port: ContactPort | ContactTester;
  readonly #own: End;
  readonly #session = new Session();
  #clockHz = USUAL_CLOCK_HZ;
  #previous?: ContactFrame;
  #order?: Order;
  /** An event that cut the last frame short. */
  #pending?: ContactEvent;
  /** How far the tester has listened. */
  #now = 0;

  constructor(port: ContactPort | ContactTester, own: End) {
    this.#port = port;
    this.#own = own;
  }

  get #etu(): number {
    return this.#session.clocksPerEtu / this.#clockHz;
  }

  #coding(first: number | undefined): Coding {
    const ofTs = first === TS.inverse ? 'inverse' : 'direct';
    const { clocksPerEtu, convention = first === undefined ? undefined : ofTs } = this.#session;
    return { clocksPerEtu, convention, repetition: this.#session.protocolFor(first) === 0 };
  }

  #record(frame: ContactFrame): ContactFrame {
    this.#session.take(frame);
    this.#previous = frame;
    this.#now = Math.max(this.#now, frame.end);
    return frame;
  }

  #event(event: ContactEvent): ContactFrame {
    this.#clockHz = event.clockHz;
    return this.#record({ ...event, from: 'reader', etu: this.#etu, characters: [] });
  }

  #frame(from: End, characters: Character[], interrupted?: boolean): ContactFrame {
    const [etu, last] = [this.#etu, characters.at(-1)];
    const times = {
      start: characters[0]?.start ?? this.#now,
      end: last ? last.start + CHARACTER_BITS * etu : this.#now,
    };
    return this.#record({
      ...times,
      from,
      etu,
      clockHz: this.#clockHz,
      characters,
      ...(interrupted && { interrupted }),
    });
  }

  async send(order: Order, signal: AbortSignal): Promise<ContactFrame> {
    this.#order = order;
    const { hex, skewEtu, badParity, badParityAt } = order;
    const first = hex ? Number.parseInt(hex.slice(0, 2), 16) : undefined;
    const times = this.#session.timesFor(first);
    const guard = times.guard[this.#own];
    const mostSpacingEtu = this.#session.protocolFor(first) === 1 ? times.characterWait : undefined;
    const { delayEtu = Math.max(12, guard), spacingEtu = guard } = order;
    const previous = this.#previous;
    // After a PPS, the last character still takes its time in the old etu.
    const after = previous ? lastEdgeOf(previous) + delayEtu * Math.max(previous.etu, this.#etu) : 0;
    let notBefore = Math.max(this.#now, after);
    if (hex === undefined) {
      const { name, voltageClass, lowClocks, clockHz, seconds, state } = order;
      const driving = {
        event: name as ContactEvent['event'],
        notBefore,
        voltageClass,
        lowClocks,
        clockHz,
        seconds,
        state,
      };
      return this.#event(await (this.#port as ContactTester).drive(driving, signal));
    }

    const cuts = badParityAt === undefined ? [0] : [0, badParityAt, badParityAt + 1];
    const characters: Character[] = [];
    for (const [index, cut] of cuts.entries()) {
      const piece = hex.slice(2 * cut, 2 * (cuts[index + 1] ?? hex.length));
      if (!piece || bytesOf({ characters }).length < cut) continue;
      const faults = { skewEtu, badParity: cuts.length === 1 || index === 1 ? badParity : undefined };
      characters.push(
        ...(await this.#port.write(
          { ...this.#coding(first), ...faults, hex: piece, notBefore, spacingEtu, mostSpacingEtu },
          signal,
        )),
      );
      notBefore = (characters.at(-1)?.start ?? notBefore) + spacingEtu * this.#etu;
    }
    return this.#frame(this.#own, characters, bytesOf({ characters }).length < hex.length / 2);
  }

  #refusalAt(index: number): Listening['refusal'] {
    const { refuseTimes: times, refuseAt = index, refuseAfterEtu, refuseLengthEtu } = this.#order ?? {};
    if (!times || refuseAt !== index) return undefined;
    return {
      times,
      afterEtu: refuseAfterEtu ?? NOMINAL_ERROR_SIGNAL.afterEtu,
      lengthEtu: refuseLengthEtu ?? NOMINAL_ERROR_SIGNAL.lengthEtu,
    };
  }

  async receive(until: number, signal: AbortSignal): Promise<ContactFrame | undefined> {
    const from = otherEnd(this.#own);
    const characters: Character[] = [];
    for (let bytes = bytesOf({ characters }); !this.#pending; ) {
      const missing = this.#session.lengthOf(bytes, from) - bytes.length;
      if (missing <= 0) break;
      const count = this.#order?.refuseAt === undefined ? missing : 1;
      const gap = this.#session.patienceFor(bytes[0]) * this.#etu;
      const deadline = characters.length > 0 ? characters.at(-1)!.start + gap : until;
      const heard = await this.#port.read(
        { ...this.#coding(bytes[0]), count, until: deadline, gap, refusal: this.#refusalAt(bytes.length) },
        signal,
      );
      characters.push(...heard.characters);
      bytes = bytesOf({ characters });
      this.#pending = heard.event;
      if (bytesOf(heard).length < count) break;
    }
    if (characters.length > 0) return this.#frame(from, characters);
    const event = this.#pending;
    this.#pending = undefined;
    if (!event) this.#now = Math.max(this.#now, until);
    return event && this.#event(event);
  }
}
