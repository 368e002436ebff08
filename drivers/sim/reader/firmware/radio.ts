// The reader's transceiver: it sends a frame, and reports what its receiver made of the answer.
import { fromHex, toHex } from '../../../../core/hex.ts';
import type { CardType } from '../../../../core/iso14443/constants.ts';
import { endsInCrc, withCrc } from '../../../../core/iso14443/crc.ts';
import type { Frame } from '../../../../core/iso14443/frame.ts';
import { BASE_RATES, type BitRates } from '../../../../core/iso14443/parameters.ts';
import { durationOf, frameDelayAfter, subcarrierPeriods } from '../../../../core/iso14443/transmission.ts';
import type { VirtualLine } from '../../virtual-line.ts';
import type { FirmwareModel, Slip } from './firmware-model.ts';

export interface Sending {
  /** How long to listen, in seconds. Without it, for a Type A answer at the least frame delay time. */
  wait?: number;
  /** Neither the frame nor its answer has a CRC. */
  bare?: boolean;
  lastByteBits?: number;
}

/** Undefined after silence or a transmission error. */
export type Reception = { bytes: Uint8Array; collisionAt?: number } | undefined;

export interface Surroundings {
  line: VirtualLine<Frame>;
  /** Whether the card's load modulation is strong enough for the receiver. */
  isAudible(frame: Frame): boolean;
}

const BABBLE = Uint8Array.of(0x6a, 0x01);
/** Longer than a scenario puts up with. The simulation has to end somewhere. */
const BABBLE_SECONDS = 0.5;

export class Radio {
  readonly model: FirmwareModel;
  readonly #surroundings: Surroundings;
  type: CardType = 'A';
  rates: BitRates = BASE_RATES;
  /** The pause after a Type B answer. */
  typeBPause = subcarrierPeriods(48);
  #earliest = 0;
  #lastStart = 0;

  constructor(model: FirmwareModel, surroundings: Surroundings) {
    this.model = model;
    this.#surroundings = surroundings;
  }

  get now(): number {
    return this.#surroundings.line.now;
  }

  slips(slip: Slip): boolean {
    return this.model[slip] === true;
  }

  /** Back to 106 kbit/s, for a card that is not active yet. */
  restart(type: CardType): void {
    this.type = type;
    this.rates = BASE_RATES;
  }

  /** Holds the next frame back for this long, from now or from the start of the last one. */
  holdOff(seconds: number, from: 'now' | 'last start' = 'now'): void {
    this.#earliest = Math.max(this.#earliest, (from === 'now' ? this.now : this.#lastStart) + seconds);
  }

  async exchange(body: Uint8Array, sending: Sending = {}): Promise<Reception> {
    if (!this.slips('babbling')) return this.#transceive(body, sending);
    for (const until = this.now + BABBLE_SECONDS; this.now < until; ) await this.#transceive(BABBLE, {});
    return undefined;
  }

  async #transceive(body: Uint8Array, { wait, bare, lastByteBits = 8 }: Sending): Promise<Reception> {
    const { device } = this.#surroundings.line;
    await device.take(this.#earliest);
    const { type, rates } = this;
    const unsent = {
      direction: 'pcd' as const,
      type,
      bitRate: rates.pcd,
      hex: toHex(bare ? body : withCrc(type, body)),
      ...(lastByteBits < 8 && { lastByteBits }),
      ...(type === 'A' && { parityOk: !this.slips('wrong-parity') || body.length < 8 }),
    };
    const command: Frame = { ...unsent, start: this.now, end: this.now + durationOf(unsent) };
    this.#lastStart = command.start;
    if (!this.slips('silent')) device.put(command);

    const answer = await device.take(command.end + (wait ?? frameDelayAfter(command) + this.model.fdtWindow[1]));
    this.holdOff(type === 'A' ? this.model.turnaround : this.typeBPause);
    if (!answer || !this.#locksOn(answer, command) || answer.parityOk === false) return undefined;
    const bytes = fromHex(answer.hex);
    if (bare) return { bytes, collisionAt: answer.collisionAt };
    return endsInCrc(type, bytes) || this.slips('ignores-crc') ? { bytes: bytes.subarray(0, -2) } : undefined;
  }

  #locksOn(answer: Frame, command: Frame): boolean {
    if (answer.type !== this.type || answer.bitRate !== this.rates.picc || !this.#surroundings.isAudible(answer))
      return false;
    const { fdtWindow, leastTr0, tr1Window } = this.model;
    const { tr1 = 0 } = answer;
    const delay = answer.start - command.end;
    if (answer.type === 'A') return delay >= frameDelayAfter(command) - fdtWindow[0];
    return delay >= leastTr0 && tr1 >= tr1Window[0] && tr1 <= tr1Window[1];
  }
}
