// A device's end of I/O. Its firmware is a generator of actions, which the port carries out on a clock that jumps.
import {
  CHARACTER_BITS,
  type Character,
  characterIn,
  type ErrorSignal,
  isHighAt,
} from '../../../core/iso7816/character.ts';
import type { ContactEvent } from '../../../core/iso7816/frame.ts';
import type { Convention } from '../../../core/iso7816/parameters.ts';

export interface LineCode {
  /** Seconds. */
  etu: number;
  convention: Convention;
}

export interface Receiver extends LineCode {
  /** Where in each bit it looks. */
  samplePointEtu: number;
  /** How it refuses a wrong parity, if it does. */
  errorSignal?: ErrorSignal;
}

export type Action =
  { put: Character; code: LineCode } | { listenUntil: number; receiver: Receiver } | { drive: ContactEvent };

/** Is given the character as it went, or as it was understood. */
export type Firmware<Result = void> = Generator<Action, Result, Character | undefined>;

/** What a receiver makes of a character, with its own etu and convention. */
export function sampled(character: Character, sent: LineCode, receiver: Receiver): Character {
  const { start, skewEtu = 0 } = character;
  const { etu, convention, samplePointEtu } = receiver;
  const isInStep = Math.abs(etu / sent.etu - 1) < 1e-6 && Math.abs(samplePointEtu - 0.5 - skewEtu) < 0.5;
  if (isInStep && convention === sent.convention)
    return { start, byte: character.byte, badParity: character.badParity };
  const isHigh = isHighAt(character, sent.convention);
  const levels = Array.from({ length: CHARACTER_BITS }, (_, bit) => isHigh(((bit + samplePointEtu) * etu) / sent.etu));
  return { start, ...characterIn(levels, convention) };
}

export interface UartModel {
  /** Of the edges that it sends, in T=0 and in T=1. */
  skewEtu: readonly [number, number];
  samplePointEtu: readonly [number, number];
  errorSignal: ErrorSignal;
  /** When it looks for the other end's error signal, and when it then repeats. */
  errorTestEtu: number;
  repeatEtu: number;
  /** How many errors in a row it bears, sending and receiving. */
  mostRefusals: number;
  mostParityErrors: number;
}

export const SOUND_UART: UartModel = {
  skewEtu: [0.02, 0.02],
  samplePointEtu: [0.5, 0.5],
  errorSignal: { afterEtu: 10.5, lengthEtu: 1.5 },
  errorTestEtu: 11,
  repeatEtu: 13.5,
  mostRefusals: 3,
  mostParityErrors: 3,
};

export class Uart {
  etu = 0;
  convention: Convention = 'direct';
  /** Its settings for T=0 hold during the ATR and PPS too. */
  protocol = 0;
  repetition = false;
  /** The start of the last character either way, and the time before which it cannot act. Seconds. */
  lastEdge = 0;
  now = 0;
  readonly #model: UartModel;

  constructor(model: UartModel) {
    this.#model = model;
  }

  /** Whether the other end took them all. */
  *send(bytes: Iterable<number>, delayEtu: number, spacingEtu: number): Firmware<boolean> {
    const { errorTestEtu, repeatEtu, mostRefusals, skewEtu } = this.#model;
    let wait = delayEtu;
    for (const byte of bytes) {
      for (let refusals = 0; ; refusals++) {
        const start = Math.max(this.now, this.lastEdge + wait * this.etu);
        const code = { etu: this.etu, convention: this.convention };
        const signal = (yield { put: { start, byte, skewEtu: skewEtu[this.protocol] }, code })?.errorSignal;
        this.#passed(start);
        const isRefused =
          signal && signal.afterEtu <= errorTestEtu && errorTestEtu < signal.afterEtu + signal.lengthEtu;
        wait = spacingEtu;
        if (!isRefused || !this.repetition) break;
        if (refusals === mostRefusals) return false;
        wait = Math.max(repeatEtu, spacingEtu);
      }
    }
    return true;
  }

  /** Undefined if nothing starts within so many etu of the last character. It has `badParity` where the UART gave up. */
  *receive(waitEtu: number): Firmware<Character | undefined> {
    const { errorSignal, samplePointEtu, mostParityErrors } = this.#model;
    const receiver = {
      etu: this.etu,
      convention: this.convention,
      samplePointEtu: samplePointEtu[this.protocol]!,
      errorSignal: this.repetition ? errorSignal : undefined,
    };
    for (let errors = 0; ; errors++) {
      const listenUntil = this.lastEdge + waitEtu * this.etu;
      const character = yield { listenUntil, receiver };
      if (character) this.#passed(character.start);
      else if (Number.isFinite(listenUntil)) this.now = Math.max(this.now, listenUntil);
      if (!character?.badParity || !this.repetition || errors === mostParityErrors) return character;
    }
  }

  /** Reads until `lengthOf` is content. What was read is returned even if it is cut short or damaged. */
  *receiveFrame(
    lengthOf: (bytes: readonly number[]) => number,
    firstWaitEtu: number,
    waitEtu = firstWaitEtu,
  ): Firmware<{ bytes: Uint8Array; isWhole: boolean; badParity: boolean }> {
    const bytes: number[] = [];
    let badParity = false;
    while (bytes.length < lengthOf(bytes) && !(badParity && this.repetition)) {
      const character = yield* this.receive(bytes.length === 0 ? firstWaitEtu : waitEtu);
      if (!character) break;
      bytes.push(character.byte);
      badParity ||= character.badParity === true;
    }
    return { bytes: Uint8Array.from(bytes), isWhole: bytes.length >= lengthOf(bytes), badParity };
  }

  #passed(start: number): void {
    this.lastEdge = start;
    this.now = start + CHARACTER_BITS * this.etu;
  }
}
