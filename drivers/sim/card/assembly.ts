// The test PCD assembly with its generator and tester, on a clock of its own. Nothing really waits.
import { InstrumentError } from '../../../core/errors.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import { NOMINAL_FRAMING, type ReaderOrder } from '../../../core/iso14443/test-signal.ts';
import { durationOf } from '../../../core/iso14443/transmission.ts';
import { asMeasured, ROOM_CELSIUS, type SimulatedCard, type Surroundings, typeBDuration } from './card.ts';

/** The card loads the antenna, and warm copper has more resistance, so the generator's own scale is never right. */
const LOADING = 0.93;
const LOSS_PER_KELVIN = 0.002;

export class Assembly implements Surroundings {
  celsius = ROOM_CELSIUS;
  nominalAPerM = 0;
  /** The order that the tester is repeating. */
  repeating?: ReaderOrder;
  #card?: SimulatedCard;
  #on = false;
  #now = 0;
  #lastEnd = 0;

  get card(): SimulatedCard {
    if (!this.#card) throw new InstrumentError('No sample is on the simulated bench.');
    return this.#card;
  }

  get fieldAPerM(): number {
    return this.#on ? this.nominalAPerM * LOADING * (1 - LOSS_PER_KELVIN * (this.celsius - ROOM_CELSIUS)) : 0;
  }

  mount(card: SimulatedCard): void {
    this.switchField(false);
    this.#card = card;
  }

  switchField(on: boolean): void {
    this.repeating = undefined;
    if (on === this.#on) return;
    this.#on = on;
    if (on) this.#card?.powerUp(this.#now);
    else this.#card?.powerDown();
  }

  /** The tester's frame, and the card's answer if it begins in time. */
  carryOut(order: ReaderOrder): Frame[] {
    const { direction, type, bitRate, hex, lastByteBits, parityOk, typeBFraming, fieldOff } = order;
    if (fieldOff !== undefined) {
      this.switchField(false);
      this.#lastEnd = this.#now += fieldOff;
    }
    this.switchField(true);
    const start = Math.max(this.#now, this.#lastEnd + order.delay);
    const sent: Frame = {
      start,
      end: start + (type === 'A' ? durationOf(order) : typeBDuration(order, typeBFraming ?? NOMINAL_FRAMING)),
      direction,
      type,
      bitRate,
      hex,
      ...(lastByteBits && { lastByteBits }),
      ...(parityOk === false && { parityOk }),
      ...(typeBFraming && { measuredFraming: asMeasured(typeBFraming) }),
      ...(fieldOff !== undefined && { fieldOnAt: this.#lastEnd }),
    };
    const answer = this.card.hear(sent, order, this);
    const heard = answer && answer.start <= sent.end + order.listen ? answer : undefined;
    this.#lastEnd = (heard ?? sent).end;
    this.#now = heard?.end ?? sent.end + order.listen;
    return heard ? [sent, heard] : [sent];
  }
}
