// The apparatus's end of I/O, wired to a simulated device.
import type { Coding, ContactPort, Corner, Listening, PortOpened, Sending } from '../../../core/bench/contact-roles.ts';
import { fromHex } from '../../../core/hex.ts';
import { CHARACTER_BITS, type Character, NOMINAL_ERROR_SIGNAL, REPEAT_ETU } from '../../../core/iso7816/character.ts';
import type { ContactEvent } from '../../../core/iso7816/frame.ts';
import { type Action, type Firmware, type LineCode, sampled } from './uart.ts';

const RESOLUTION = 5e-9;
const MOST_TRIES = 6;

export type Sent = { character: Character; code: LineCode };

export class SimulatedPort implements ContactPort {
  corner: Corner = { voltageClass: 'A' };
  clockHz = 0;
  now = 0;
  /** For the oscilloscope: what has happened since `open`, and the last character of each end. */
  events: ContactEvent[] = [];
  last: { device?: Sent; port?: Sent } = {};
  #firmware?: Firmware;
  #action?: Action;

  /** Undefined leaves a device that does nothing. */
  run(firmware: Firmware | undefined): void {
    this.#firmware = firmware;
    this.#resume();
  }

  #resume(character?: Character): void {
    this.#action = this.#firmware?.next(character).value ?? undefined;
  }

  /** Has a device that is waiting for a character listen afresh, as it must once its clock has changed. */
  protected wake(): void {
    if (this.#action && 'listenUntil' in this.#action) this.#resume();
  }

  /** Lets the device's time-outs pass, up to the first thing that it does by then. */
  #actionBy(time: number): Exclude<Action, { listenUntil: number }> | undefined {
    while (this.#action && 'listenUntil' in this.#action && this.#action.listenUntil < time) this.#resume();
    const action = this.#action;
    if (!action || 'listenUntil' in action) return undefined;
    return ('put' in action ? action.put : action.drive).start <= time ? action : undefined;
  }

  #codeOf({ clocksPerEtu, convention = 'direct' }: Coding): LineCode {
    return { etu: clocksPerEtu / this.clockHz, convention };
  }

  async open({ corner }: { corner: Corner }): Promise<PortOpened> {
    Object.assign(this, { corner, now: 0, events: [], last: {} });
    this.run(undefined);
    return { origin: 'simulated', resolution: RESOLUTION };
  }

  async write(sending: Sending): Promise<Character[]> {
    const { spacingEtu, skewEtu = 0, badParity = 0, repetition } = sending;
    const code = this.#codeOf(sending);
    const characters: Character[] = [];
    let start = Math.max(this.now, sending.notBefore);
    for (const byte of fromHex(sending.hex)) {
      for (let tries = 0; ; tries++) {
        if (tries === MOST_TRIES || this.#actionBy(start)) return characters;
        const character: Character = { start, byte, skewEtu, ...(tries < badParity && { badParity: true }) };
        const action = this.#action;
        if (action && 'receiver' in action) {
          const heard = sampled(character, code, action.receiver);
          if (heard.badParity && action.receiver.errorSignal) character.errorSignal = action.receiver.errorSignal;
          this.#resume(heard);
        }
        characters.push(character);
        this.last.port = { character, code };
        this.now = start + CHARACTER_BITS * code.etu;
        const isRepeated = repetition && character.errorSignal;
        start += code.etu * (isRepeated ? Math.max(REPEAT_ETU, spacingEtu) : spacingEtu);
        if (!isRepeated) break;
      }
    }
    return characters;
  }

  async read(listening: Listening): Promise<{ characters: Character[]; event?: ContactEvent }> {
    const { refusal = { ...NOMINAL_ERROR_SIGNAL, times: 0 }, repetition } = listening;
    const { times, ...ordered } = refusal;
    const characters: Character[] = [];
    let [deadline, taken, refusals] = [listening.until, 0, 0];
    while (taken < listening.count) {
      const action = this.#actionBy(deadline);
      if (!action) {
        this.now = Math.max(this.now, deadline);
        break;
      }
      if ('drive' in action) {
        this.note(action.drive);
        this.#resume();
        return { characters, event: action.drive };
      }
      const { put, code } = action;
      const own = this.#codeOf({ ...listening, convention: listening.convention ?? code.convention });
      const { byte, badParity } = sampled(put, code, { ...own, samplePointEtu: 0.5 });
      const isRefused = refusals < times || (badParity && repetition && refusals < MOST_TRIES);
      const character = { ...put, byte, ...(badParity && { badParity }), ...(isRefused && { errorSignal: ordered }) };
      [taken, refusals] = isRefused ? [taken, refusals + 1] : [taken + 1, 0];
      characters.push(character);
      this.last.device = { character: put, code };
      this.now = put.start + CHARACTER_BITS * own.etu;
      deadline = put.start + listening.gap;
      this.#resume(character);
    }
    return { characters };
  }

  note(event: ContactEvent): void {
    this.events.push(event);
    this.clockHz = event.clockHz;
    this.now = event.end;
  }

  async close(): Promise<void> {
    this.run(undefined);
  }
}
