// The reader's side of ISO/IEC 14443-4, 7.5, as a script.
import { AccessRefusedError, ChipError, type Conversation } from '../../../core/emrtd/conversation.ts';
import { UnsupportedError } from '../../../core/emrtd/pki/der.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { BASE_RATES, type CardParameters, frameSizeOf, frameWaitingTime } from '../../../core/iso14443/parameters.ts';
import { Impasse, type Message, Objection, type Pattern, type Script } from '../../../core/scenario/scenario.ts';
import type { Command, Terminal } from './terminal.ts';

/** More of either in one command, and the card is taken never to finish. */
const MAX_EXTENSIONS = 200;
const MAX_CHAINED_BLOCKS = 1000;

/** Gives a conversation its response, and tells the card's faults from what leaves the test undecided. */
export function advance<Result>(conversation: Conversation<Result>, response = ''): IteratorResult<Uint8Array, Result> {
  try {
    return conversation.next(fromHex(response));
  } catch (error) {
    if (error instanceof ChipError) throw new Objection(error.expected, error.received);
    if (error instanceof AccessRefusedError) throw new Impasse(error.message.replace(/\.$/, ''));
    if (error instanceof UnsupportedError) throw new Impasse(`the card uses ${error.message}, which cardbench lacks`);
    throw error;
  }
}

export class BlockSession {
  readonly terminal: Terminal;
  readonly parameters: CardParameters;
  /** What the blocks bear, and so must the card's. */
  cid?: number;
  /** The reader's current block number. */
  number = 0;

  constructor(terminal: Terminal, parameters: CardParameters) {
    this.terminal = terminal;
    this.parameters = parameters;
  }

  /** An I- or R-block gets the current number, unless `fields` has one. */
  block(name: string, fields: Partial<Command> = {}): Command {
    const numbered = name.startsWith('S') ? {} : { number: this.number };
    return { name, cid: this.cid, listen: frameWaitingTime(this.parameters.fwi), ...numbered, ...fields };
  }

  extension({ wtxm }: Message): Command {
    return this.block('S(WTX)', {
      inf: toHex([Number(wtxm)]),
      listen: frameWaitingTime(this.parameters.fwi, Number(wtxm)),
    });
  }

  /** Returns a request for more time as it is. */
  askOnce(command: Command, expect: Pattern): Script<Message> {
    return this.terminal.ask(command, { cid: this.cid ?? null, ...expect });
  }

  /** Grants whatever time the card asks for, until it sends a block of this kind and number. */
  *ask(command: Command, name: string, number: number): Script<Message> {
    let answer = yield* this.askOnce(command, { name: [name, 'S(WTX)'] });
    for (let count = 0; answer.name === 'S(WTX)'; count++) {
      if (count === MAX_EXTENSIONS) throw new Impasse(`the card asked for more time ${count} times in a row`);
      answer = yield* this.askOnce(this.extension(answer), { name: [name, 'S(WTX)'] });
    }
    if (answer.number !== number)
      throw new Objection(`${name} with block number ${number}`, `block number ${answer.number}`);
    return answer;
  }

  /** Sends a block that moves the exchange on. */
  *step(command: Command, answerName: string): Script<Message> {
    const answer = yield* this.ask(command, answerName, this.number);
    this.number ^= 1;
    return answer;
  }

  /** Chains as much of a command as exceeds the card's frame size, and returns the rest. */
  *lastPartOf(command: string): Script<string> {
    const digits = 2 * (frameSizeOf(this.parameters.fsci) - (this.cid === undefined ? 3 : 4));
    let rest = command;
    for (; rest.length > digits; rest = rest.slice(digits)) {
      yield* this.step(this.block('I-block', { inf: rest.slice(0, digits), chaining: true }), 'R(ACK)');
    }
    return rest;
  }

  /** The response from this block on. */
  *restOf(first: Message): Script<string> {
    const blocks = [first];
    while (blocks.at(-1)!.chaining) {
      if (blocks.length === MAX_CHAINED_BLOCKS) throw new Objection('an end to the chain', `${blocks.length} blocks`);
      blocks.push(yield* this.step(this.block('R(ACK)'), 'I-block'));
    }
    return blocks.map(({ inf }) => inf).join('');
  }

  *transmit(command: string): Script<string> {
    const inf = yield* this.lastPartOf(command);
    return yield* this.restOf(yield* this.step(this.block('I-block', { inf }), 'I-block'));
  }

  /** `response` answers the command that has already been taken from the conversation, if one has. */
  *converse<Result>(conversation: Conversation<Result>, response?: string): Script<Result> {
    let turn = advance(conversation, response);
    while (!turn.done) turn = advance(conversation, yield* this.transmit(toHex(turn.value)));
    return turn.value;
  }

  /** Shows that the card is in its PROTOCOL state. */
  *basicCommand(): Script {
    yield* this.transmit(this.terminal.card.commands.basic);
  }

  *deselect(): Script {
    yield* this.askOnce({ name: 'S(DESELECT)', cid: this.cid }, { name: 'S(DESELECT)' });
    this.terminal.rates = BASE_RATES;
  }
}
