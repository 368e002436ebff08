// The reader's end of a script: single frames, and what must come of them.

import { toHex } from '../../../core/hex.ts';
import { periods } from '../../../core/iso14443/constants.ts';
import type { FrameFields } from '../../../core/iso14443/dialect.ts';
import type { TypeBFraming } from '../../../core/iso14443/line-code.ts';
import { BASE_RATES, type BitRates } from '../../../core/iso14443/parameters.ts';
import type { ReaderOrder } from '../../../core/iso14443/test-signal.ts';
import type { Message, Pattern, Script, Template } from '../../../core/scenario/scenario.ts';
import type { CardUnderTest } from './card-test.ts';

/** The longest that a card may take during activation, and over S(DESELECT) (ISO/IEC 14443-4, 5.5 and 8.1). */
export const ACTIVATION_WAIT = periods(65536);
/** Twice the least that resets a card. */
export const FIELD_OFF = 10e-3;

export interface Command extends Partial<FrameFields>, Partial<TypeBFraming>, Pick<ReaderOrder, 'sampleField'> {
  name: string;
  /** Seconds for which an answer may be awaited. `ACTIVATION_WAIT` if left out. */
  listen?: number;
  fieldOff?: number;
}

export function frame(name: string, bytes: Iterable<number>, more: Partial<Command> = {}): Command {
  return { name, hex: toHex(bytes), ...more };
}

export class Terminal {
  readonly card: CardUnderTest;
  rates: BitRates = BASE_RATES;
  #before: Pick<Command, 'after' | 'fieldOff'> = {};

  /** The first frame finds the card freshly powered. */
  constructor(card: CardUnderTest) {
    this.card = card;
    this.resetField();
  }

  resetField(): void {
    this.rates = BASE_RATES;
    this.#before = { fieldOff: FIELD_OFF, after: this.card.startUp };
  }

  /** Holds the next frame back for this many seconds. */
  wait(seconds: number): void {
    this.#before = { after: seconds };
  }

  *ask(command: Command, expect: Pattern): Script<Message> {
    return (yield* this.#exchange(command, expect, false))!;
  }

  /** The card may also stay silent. */
  mayAnswer(command: Command, expect: Pattern): Script<Message | undefined> {
    return this.#exchange(command, expect, true);
  }

  *ignored(command: Command): Script {
    yield { silence: yield* this.#send(command) };
  }

  *#exchange(command: Command, expect: Pattern, optional: boolean): Script<Message | undefined> {
    const timeout = yield* this.#send(command);
    return yield { expect: { type: this.card.type, bitRate: this.rates.picc, ...expect }, timeout, optional };
  }

  *#send(command: Command): Script<number> {
    const fields = {
      type: this.card.type,
      bitRate: this.rates.pcd,
      listen: ACTIVATION_WAIT,
      ...this.#before,
      ...command,
    };
    this.#before = {};
    yield { send: fields as Template };
    return fields.listen;
  }
}
