// Plays the scenarios of ISO/IEC 14443-4, Annex B, from a short notation.
// Each word is reader/card. I is an I-block and C a chained one, A is R(ACK), N R(NAK), W S(WTX) and D S(DESELECT).
// The digit is the block number, "!" marks a block that arrives broken, and "-" is silence.
import type { Entropy } from '../../../core/emrtd/ciphers.ts';
import type { Conversation } from '../../../core/emrtd/conversation.ts';
import { toHex } from '../../../core/hex.ts';
import { Impasse, type Message, Objection, type Script } from '../../../core/scenario/scenario.ts';
import { activate, proveHalted } from './activation.ts';
import { advance, type BlockSession } from './block-session.ts';
import type { Command, Terminal } from './terminal.ts';

/** FSDI, by the number of chained blocks that are wanted of TEST_COMMAND2. */
const FSDI_FOR_CHAINED_BLOCKS = [8, 7, 5];

interface Token {
  letter: string;
  number: number;
  broken: boolean;
}

function tokenOf(text = ''): Token {
  return { letter: text.replace('!', '')[0] ?? '', number: Number(text.at(-1)), broken: text.startsWith('!') };
}

function cut(hex: string, pieces: number): string[] {
  const at = (piece: number): number => 2 * Math.round((piece * hex.length) / 2 / pieces);
  return Array.from({ length: pieces }, (_, piece) => hex.slice(at(piece), at(piece + 1)));
}

class Exchange {
  readonly #session: BlockSession;
  /** The pieces of the first command. TEST_COMMAND1 follows them. */
  readonly #pieces: string[];
  /** Checks the response to the first command. */
  #conversation?: Conversation<unknown>;
  /** The I-block that the card has not yet received. */
  #unsent?: Command;
  /** The card's block that the reader pretends not to have received. */
  #missed?: Message;
  #extension?: Message;
  #response = '';
  #basicResponse?: string;

  constructor(session: BlockSession, pieces: string[], conversation?: Conversation<unknown>) {
    this.#session = session;
    this.#pieces = pieces;
    this.#conversation = conversation;
  }

  *play(sent: Token, answer: Token): Script {
    const session = this.#session;
    const command = yield* this.#blockFor(sent);
    if (sent.broken) return yield* session.terminal.ignored({ ...command, error: 'crc' });
    if (command.name === 'I-block') this.#unsent = undefined;
    if (answer.letter === 'D') {
      yield* session.deselect();
      return yield* proveHalted(session.terminal);
    }
    if (answer.letter === 'W') return yield* this.#awaitExtension(command);

    // The notation's numbers count from the scenario's start, so only their relation to the reader's matters.
    const movesOn = sent.letter === 'W' || answer.number === sent.number;
    const name = answer.letter === 'A' ? 'R(ACK)' : 'I-block';
    const block = yield* session.ask(command, name, movesOn ? session.number : session.number ^ 1);
    if (answer.letter === 'C' && !block.chaining) throw new Objection('I-block with chaining', 'one without');
    if (this.#missed && block.hex !== this.#missed.hex) throw new Objection(`the same ${name} again`, 'another one');
    this.#missed = answer.broken ? block : undefined;
    if (answer.broken || !movesOn) return;
    session.number ^= 1;
    if (answer.letter === 'C') this.#response += block.inf;
    if (answer.letter === 'I') yield* this.#finish(this.#response + (yield* session.restOf(block)));
  }

  *#blockFor({ letter }: Token): Script<Command> {
    const session = this.#session;
    if (letter === 'W') return session.extension(this.#extension!);
    if (letter === 'D') return session.block('S(DESELECT)');
    if (letter === 'A' || letter === 'N') return session.block(letter === 'A' ? 'R(ACK)' : 'R(NAK)');
    if (!this.#unsent) {
      const inf = yield* session.lastPartOf(this.#pieces.shift() ?? session.terminal.card.commands.basic);
      this.#unsent = session.block('I-block', { inf, chaining: letter === 'C' });
    }
    return this.#unsent;
  }

  *#awaitExtension(command: Command): Script {
    const isFirst = !this.#extension;
    this.#extension = yield* this.#session.askOnce(command, { name: isFirst ? ['S(WTX)', 'I-block'] : 'S(WTX)' });
    if (this.#extension.name !== 'S(WTX)')
      throw new Impasse('the card answered TEST_COMMAND3 without asking for more time');
  }

  *#finish(response: string): Script {
    const conversation = this.#conversation;
    [this.#response, this.#conversation] = ['', undefined];
    if (conversation) return void (yield* this.#session.converse(conversation, response));
    // A card that joins a chain wrongly gives itself away by answering the same command differently.
    this.#basicResponse ??= response;
    if (response.length < 4 || response !== this.#basicResponse) {
      throw new Objection(
        `the same status to each TEST_COMMAND1, ${this.#basicResponse.slice(-4) || 'of two bytes'}`,
        response.slice(-4) || 'none',
      );
    }
  }
}

export function* playBlocks(terminal: Terminal, entropy: Entropy, notation: string, cid = 0): Script {
  const pairs = notation.split(' ').map((word) => word.split('/').map(tokenOf) as [Token, Token]);
  const count = (side: 0 | 1, letter: string): number =>
    pairs.filter((pair) => pair[side].letter === letter && !pair[side].broken).length;
  const { basic, long, slow } = terminal.card.commands;
  const session = yield* activate(terminal, { cid, fsdi: FSDI_FOR_CHAINED_BLOCKS[count(1, 'C')] });
  const prepared = count(1, 'C') > 0 ? long : count(1, 'W') > 0 ? slow : undefined;
  const conversation = prepared && (yield* session.converse(prepared(entropy)));
  const first = conversation ? toHex(advance(conversation).value as Uint8Array) : basic;
  const exchange = new Exchange(session, cut(first, count(0, 'C') + 1), conversation);
  for (const [sent, answer] of pairs) yield* exchange.play(sent, answer);
}
