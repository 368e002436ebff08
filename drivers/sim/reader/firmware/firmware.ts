// What the reader does with an APDU from its host: a test command it carries out, any other it passes to the card.
import { fromHex, toHex } from '../../../../core/hex.ts';
import type { BitRate, CardType } from '../../../../core/iso14443/constants.ts';
import { withCrc } from '../../../../core/iso14443/crc.ts';
import { frameWaitingTime } from '../../../../core/iso14443/parameters.ts';
import * as a from '../../../../core/iso14443/type-a.ts';
import * as b from '../../../../core/iso14443/type-b.ts';
import { decodeTestCommand, TEST_CLASS, type TestCommand } from '../../../../core/test-management/commands.ts';
import { STATUS, type Status, WRONG_LE } from '../../../../core/test-management/status.ts';
import { FSDI, poll, requestA, requestB, selectA, sendAttrib, sendPps, sendRats } from './activation.ts';
import { ACTIVATION_WAIT, type BlockProtocol } from './block-protocol.ts';
import type { Radio } from './radio.ts';

/** The antenna's driver, which is all that a scope or a Reference PICC sees of the firmware. */
export interface Transmitter {
  switchField(on: boolean): void;
  modulate(type: CardType, bitRate: BitRate, bytes: Uint8Array, lastByteBits: number): void;
}

/** The card's bytes, a refusal, or undefined if the card did not answer. */
type Outcome = Uint8Array | Status | undefined;

const NO_DATA = new Uint8Array();
/** The first byte of each command of INS 96, by its code. */
const OPENING_BYTES: Record<number, number> = {
  9: 0x93,
  10: 0x95,
  11: 0x97,
  17: b.APF,
  18: b.APF,
  19: b.HLTB,
  21: b.ATTRIB,
};

export class Firmware {
  readonly #radio: Radio;
  readonly #bitRates: readonly BitRate[];
  readonly #transmitter: Transmitter;
  #level = 1;
  #cid = 0;
  #atqb?: b.Atqb;
  #protocol?: BlockProtocol;
  #mayPps = false;

  constructor(radio: Radio, bitRates: readonly BitRate[], transmitter: Transmitter) {
    this.#radio = radio;
    this.#bitRates = bitRates;
    this.#transmitter = transmitter;
  }

  /** Hexadecimal both ways. */
  async answer(apdu: string): Promise<string> {
    const bytes = fromHex(apdu);
    if (bytes[0] !== TEST_CLASS) return (await this.#passToCard(apdu)) ?? STATUS.timeOut;
    const decoded = decodeTestCommand(bytes);
    if (typeof decoded === 'string') return decoded;
    const { command, le = 256 } = decoded;
    const outcome = this.#refusal(command) ?? (await this.#carryOut(command)) ?? STATUS.timeOut;
    if (typeof outcome === 'string') return outcome;
    return le === 256 || le === outcome.length
      ? toHex(outcome) + STATUS.success
      : WRONG_LE + toHex([outcome.length & 0xff]);
  }

  async #passToCard(apdu: string): Promise<string | undefined> {
    const radio = this.#radio;
    this.#transmitter.switchField(true);
    this.#protocol ??= await poll(radio, this.#bitRates, radio.model.waitForCard);
    return this.#exchange(apdu);
  }

  async #exchange(apdu: string): Promise<string | undefined> {
    this.#mayPps = false;
    const response = await this.#protocol?.exchange(apdu);
    if (response === undefined) this.#protocol = undefined;
    return response;
  }

  #refusal(command: TestCommand): Status | undefined {
    const rates = 'rates' in command ? Object.values(command.rates) : 'bitRate' in command ? [command.bitRate] : [];
    if (rates.some((rate) => !this.#bitRates.includes(rate))) {
      return command.name === 'PPS' || command.name === 'ATTRIB' ? STATUS.unsupportedRatePair : STATUS.unsupportedRate;
    }
    if ('type' in command && !this.#radio.model.polledTypes.includes(command.type)) return STATUS.unsupportedType;
    if (command.name === 'RATS' && command.fsdi > FSDI) return STATUS.bufferTooSmall;
    if (command.name === 'PPS' && this.#protocol && !this.#mayPps) return STATUS.repetitionRefused;
    return command.name === 'trigger' ? STATUS.unsupportedTrigger : undefined;
  }

  async #carryOut(command: TestCommand): Promise<Outcome> {
    const radio = this.#radio;
    if (command.name === 'information') return this.#information(command.item);
    this.#transmitter.switchField(command.name !== 'field' || command.on);
    switch (command.name) {
      case 'field':
        if (!command.on) this.#protocol = this.#atqb = undefined;
        radio.holdOff(radio.model.pollingPause);
        return NO_DATA;
      case 'transmit':
        this.#transmitter.modulate(command.type, command.bitRate, withCrc(command.type, fromHex(command.data)), 8);
        return NO_DATA;
      case 'pattern': {
        const { type, rates, data, lastByteBits } = command;
        this.#transmitter.modulate(type, rates.pcd, fromHex(data), lastByteBits);
        radio.restart(type);
        radio.rates = rates;
        return (await radio.exchange(fromHex(data), { bare: true, lastByteBits, wait: ACTIVATION_WAIT }))?.bytes;
      }
      case 'RATS': {
        const opened = await sendRats(radio, command);
        [this.#protocol, this.#cid, this.#mayPps] = [opened?.protocol, command.cid, true];
        return opened?.ats;
      }
      case 'PPS':
        this.#mayPps = false;
        return sendPps(radio, { cid: this.#cid, rates: command.rates });
      case 'block':
        return (await radio.exchange(fromHex(command.data), { wait: frameWaitingTime(this.#protocol?.card.fwi ?? 4) }))
          ?.bytes;
      case 'apdu': {
        const response = await this.#exchange(command.data);
        return response === undefined ? undefined : fromHex(response);
      }
      default:
        return (await this.#typeA(command)) ?? this.#typeB(command);
    }
  }

  async #typeA(command: TestCommand): Promise<Outcome> {
    const radio = this.#radio;
    switch (command.name) {
      case 'REQA':
      case 'WUPA':
        return (await requestA(radio, command.name === 'REQA' ? a.REQA : a.WUPA))?.bytes;
      case 'HLTA':
        await radio.exchange(Uint8Array.from(a.HLTA), { wait: 1e-3 });
        return NO_DATA;
      case 'select card': {
        const card = (await requestA(radio, a.REQA)) && (await selectA(radio));
        return card && Uint8Array.of(...card.uid, card.sak);
      }
      case 'ANTICOLLISION': {
        this.#level = command.level;
        const bytes = Uint8Array.of(a.SEL_CODES[command.level - 1]!, ...fromHex(command.data || '20'));
        return (await radio.exchange(bytes, { bare: true, lastByteBits: bytes[1]! & 7 || 8 }))?.bytes;
      }
      case 'SELECT':
        return (await radio.exchange(Uint8Array.of(a.SEL_CODES[this.#level - 1]!, ...fromHex(command.data))))?.bytes;
      default:
        return undefined;
    }
  }

  async #typeB(command: TestCommand): Promise<Outcome> {
    const radio = this.#radio;
    switch (command.name) {
      case 'REQB':
      case 'WUPB':
        return this.#request(b.encodeRequestB({ wakeUp: command.name === 'WUPB', afi: 0, slotCode: command.slotCode }));
      case 'Slot-MARKER':
        return this.#request(b.encodeSlotMarker(command.slot));
      case 'HLTB':
        return (
          this.#atqb &&
          (await radio.exchange(Uint8Array.of(b.HLTB, ...fromHex(this.#atqb.pupi)), { wait: ACTIVATION_WAIT }))?.bytes
        );
      case 'ATTRIB': {
        const opened = this.#atqb && (await sendAttrib(radio, this.#atqb, command.rates, command.cid));
        this.#protocol = opened?.protocol;
        return opened?.answer;
      }
      case 'raw': {
        const opening = OPENING_BYTES[command.code];
        if (opening === undefined) return STATUS.unsupportedCommand;
        radio.restart(command.code & 0x10 ? 'B' : 'A');
        const sending = { bare: radio.type === 'A', wait: ACTIVATION_WAIT };
        return (await radio.exchange(Uint8Array.of(opening, ...fromHex(command.data)), sending))?.bytes;
      }
      default:
        return undefined;
    }
  }

  async #request(command: Uint8Array): Promise<Outcome> {
    const answer = await requestB(this.#radio, command);
    this.#atqb = (answer && b.decodeAtqb(answer)) ?? this.#atqb;
    return answer;
  }

  #information(item: string): Outcome {
    const text = {
      'vendor name': 'cardbench',
      'product name': 'Simulated reader',
      'buffer size': '256',
      'highest bit rate': String(Math.max(...this.#bitRates)),
    }[item];
    return text ? new TextEncoder().encode(text) : STATUS.noInformation;
  }
}
