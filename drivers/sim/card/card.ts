// One simulated card as a physical thing: it needs a field, hears only some signals, takes time and can be damaged.

import type { ContactlessCardDesign } from '../../../core/bench/simulated-device.ts';
import { entropyFrom } from '../../../core/emrtd/ciphers.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { type CardType, etuOf } from '../../../core/iso14443/constants.ts';
import { endsInCrc } from '../../../core/iso14443/crc.ts';
import type { Frame, MeasuredFraming } from '../../../core/iso14443/frame.ts';
import { type TypeBFraming, typeBLows } from '../../../core/iso14443/line-code.ts';
import { encodeRateCapability } from '../../../core/iso14443/parameters.ts';
import type { ReaderOrder } from '../../../core/iso14443/test-signal.ts';
import { durationOf, frameDelayAfter } from '../../../core/iso14443/transmission.ts';
import { seededRandom } from '../../../core/random.ts';
import type { Application } from './block-layer.ts';
import type { CardModel } from './card-model.ts';
import { PassportApplication } from './passport-application.ts';
import { plainApplication } from './plain-application.ts';
import type { Chip, Reply, StateMachine } from './state-machine.ts';
import { TypeAMachine } from './type-a-machine.ts';
import { TypeBMachine } from './type-b-machine.ts';

export const ROOM_CELSIUS = 23;
const RANDOM_UID = 0x08;
/** The shorter a pause, the more carrier its demodulator lets pass for one. */
const RESIDUAL_ALLOWANCE = { 106: 0, 212: 0.15, 424: 0.3, 848: 0.5 };

export interface Surroundings {
  fieldAPerM: number;
  celsius: number;
}

export function typeBDuration({ hex, bitRate }: Pick<Frame, 'hex' | 'bitRate'>, framing: TypeBFraming): number {
  return typeBLows(fromHex(hex), bitRate, framing).at(-1)!.end;
}

export function asMeasured({ egtEtu, ...rest }: TypeBFraming): MeasuredFraming {
  return { ...rest, leastEgtEtu: egtEtu, mostEgtEtu: egtEtu };
}

export class SimulatedCard {
  readonly application: Application;
  destroyed = false;
  readonly #design: ContactlessCardDesign;
  readonly #chip: Chip;
  readonly #serial: Uint8Array;
  #machines: Partial<Record<CardType, StateMachine>> = {};
  #deafUntil = 0;

  constructor(design: ContactlessCardDesign, model: CardModel, sample: string) {
    const rates = model['hides-bit-rates'] ? { ...design.rates, picc: design.rates.picc.slice(0, -1) } : design.rates;
    const parameters = { ...model.protocol, rateCapability: encodeRateCapability(rates) };
    this.#design = design;
    this.#serial = entropyFrom(sample)(7).with(0, 0x7f).with(3, 0x01);
    this.application =
      design.application.kind === 'passport'
        ? new PassportApplication(design.application, model, sample)
        : plainApplication(design.application);
    this.#chip = { model, parameters, application: this.application, random: seededRandom(this.#serial[1]!) };
  }

  works({ fieldAPerM, celsius }: Surroundings): boolean {
    const { thresholdAPerM, thresholdPerKelvin } = this.#chip.model;
    return !this.destroyed && fieldAPerM >= thresholdAPerM + thresholdPerKelvin * Math.max(0, ROOM_CELSIUS - celsius);
  }

  /** Peak volts in each sideband. */
  sidebandVolts({ fieldAPerM, celsius }: Surroundings): number {
    const { sidebandVolts, sidebandLossPerKelvin, sidebandFall } = this.#chip.model;
    return sidebandVolts * fieldAPerM ** -sidebandFall * (1 - sidebandLossPerKelvin * (celsius - ROOM_CELSIUS));
  }

  powerDown(): void {
    this.#machines = {};
  }

  powerUp(time: number): void {
    const { types, randomIdentifier } = this.#design;
    const drawn = Uint8Array.from({ length: 4 }, () => 256 * this.#chip.random());
    this.#machines = {
      ...(types.includes('A') && {
        A: new TypeAMachine(this.#chip, randomIdentifier ? drawn.with(0, RANDOM_UID) : this.#serial),
      }),
      ...(types.includes('B') && {
        B: new TypeBMachine(this.#chip, randomIdentifier ? drawn : this.#serial.subarray(3)),
      }),
    };
    this.#deafUntil = time + this.#chip.model.startUp;
  }

  hear(frame: Frame, order: ReaderOrder, surroundings: Surroundings): Frame | undefined {
    if (!this.works(surroundings) || frame.start < this.#deafUntil) return undefined;
    const machine = this.#machines[frame.type];
    if (!machine) this.#deafUntil = frame.end + this.#chip.model.upsetByOtherType;
    if (!machine || frame.bitRate !== machine.rates.pcd || !this.#demodulates(order)) return undefined;
    const bytes = fromHex(frame.hex);
    const { lastByteBits = 8, parityOk = true } = frame;
    const body = parityOk && endsInCrc(frame.type, bytes) ? bytes.subarray(0, -2) : undefined;
    // A change of bit rate takes effect after the answer.
    const bitRate = machine.rates.picc;
    const reply = machine.receive({ bytes, lastByteBits, parityOk, body });
    if (!reply) return undefined;
    // A card of both types keeps to the one that it has answered.
    if (!this.#chip.model['no-type-lock']) this.#machines = { [frame.type]: machine };
    return this.#onAir(reply, frame, bitRate);
  }

  #demodulates({ modulation, typeBFraming }: ReaderOrder): boolean {
    const { mostResidual, leastIndex, mostEgtEtu } = this.#chip.model;
    if (typeBFraming && typeBFraming.egtEtu > mostEgtEtu) return false;
    if (!modulation) return true;
    return modulation.type === 'A'
      ? modulation.residual <= mostResidual + RESIDUAL_ALLOWANCE[modulation.bitRate]
      : modulation.index >= leastIndex;
  }

  #onAir({ bytes, after = 0 }: Reply, command: Frame, bitRate: Frame['bitRate']): Frame {
    const { fdtOffset, tr0, tr1, framing, subcarrierOffEtu, turnAround } = this.#chip.model;
    const unsent = { direction: 'picc', type: command.type, bitRate, hex: toHex(bytes) } as const;
    if (command.type === 'A') {
      const start = command.end + frameDelayAfter(command, after) + fdtOffset;
      return { ...unsent, start, end: start + durationOf(unsent), parityOk: true };
    }
    const start = command.end + Math.max(tr0, after);
    const end = start + tr1 + typeBDuration(unsent, framing) + subcarrierOffEtu * etuOf(bitRate);
    this.#deafUntil = end + turnAround;
    return {
      ...unsent,
      start,
      end,
      tr1,
      ...(command.measuredFraming && { measuredFraming: { ...asMeasured(framing), subcarrierOffEtu } }),
    };
  }
}
