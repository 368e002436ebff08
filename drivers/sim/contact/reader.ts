// The simulated reader's firmware: class selection, resets, PPS, T=0 and T=1.
import type { HostJob } from '../../../core/bench/contact-roles.ts';
import type { ContactReaderDesign } from '../../../core/bench/simulated-device.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { type Atr, layoutOf, parseAtr } from '../../../core/iso7816/atr.ts';
import { type Block, blockLength, decodeBlock, encodeBlock, framed } from '../../../core/iso7816/block.ts';
import { inOtherConvention } from '../../../core/iso7816/character.ts';
import type { ContactEvent } from '../../../core/iso7816/frame.ts';
import {
  clocksPerEtuOf,
  DEFAULT_RATE,
  INITIAL_CLOCKS_PER_ETU,
  INITIAL_WAIT_ETU,
  NOMINAL_VOLTS,
} from '../../../core/iso7816/parameters.ts';
import { decodePps, encodePps, ppsLength } from '../../../core/iso7816/pps.ts';
import { isStatusByte, NULL_BYTE } from '../../../core/iso7816/session.ts';
import { type Times, timesOf } from '../../../core/iso7816/times.ts';
import { tpduOf } from '../../../core/iso7816/tpdu.ts';
import type { ContactReaderModel } from './reader-model.ts';
import { type Firmware, Uart } from './uart.ts';

type IBlock = Extract<Block, { name: 'I-block' }>;
/** Undefined where it gives the card up. */
type Received = ReturnType<typeof decodeBlock> | undefined;

const OFF_SECONDS = 0.012;
const IDLE_CLOCKS = 2500;

export class SimulatedContactReader {
  /** What it has put on VPP, once the card has asked. */
  programmingVolts?: number;
  readonly #design: ContactReaderDesign;
  readonly #model: ContactReaderModel;
  readonly #uart: Uart;
  #atr!: Atr;
  #times!: Times;
  #blocks = { ns: 0, nr: 0, ifsc: 0, hasHeardCard: false };

  constructor(design: ContactReaderDesign, model: ContactReaderModel) {
    this.#design = design;
    this.#model = model;
    this.#uart = new Uart(model);
  }

  *#drive(event: ContactEvent['event'], seconds: number, more: Partial<ContactEvent> = {}): Firmware {
    const { clockHz } = this.#model;
    const start = this.#uart.now + IDLE_CLOCKS / clockHz;
    yield { drive: { event, start, end: start + seconds, clockHz, ...more } };
    this.#uart.now = start + seconds;
    this.#uart.lastEdge = start + seconds;
  }

  *carryOut({ commands, warmReset, idle }: HostJob): Firmware {
    for (const voltageClass of this.#design.classes.toReversed()) {
      const isStarted = yield* this.#reset('cold reset', NOMINAL_VOLTS[voltageClass]);
      if (isStarted && (yield* this.#commands(commands))) {
        if (warmReset && (yield* this.#reset('warm reset'))) yield* this.#commands(commands);
        if (idle && this.#design.clockStop && this.#atr.clockStop !== 'none') yield* this.#drive('clock stop', idle);
      }
      yield* this.#drive('deactivation', 30e-6);
      if (isStarted) return;
      this.#uart.now += OFF_SECONDS;
    }
  }

  *#reset(event: 'cold reset' | 'warm reset', vccVolts?: number): Firmware<boolean> {
    const [uart, { clockHz, coldResetClocks, warmResetClocks, atrWaitClocks }] = [this.#uart, this.#model];
    const lowClocks = event === 'cold reset' ? coldResetClocks : warmResetClocks;
    yield* this.#drive(event, lowClocks / clockHz, { lowClocks, vccVolts });
    Object.assign(uart, {
      etu: INITIAL_CLOCKS_PER_ETU / clockHz,
      protocol: 0,
      repetition: false,
      convention: 'direct',
    });
    const first = yield* uart.receive(atrWaitClocks / INITIAL_CLOCKS_PER_ETU);
    if (!first) return false;
    if (first.badParity) uart.convention = 'inverse';
    const ts = first.badParity ? inOtherConvention(first.byte) : first.byte;
    const answer = yield* uart.receiveFrame((bytes) => layoutOf([ts, ...bytes]).length - 1, INITIAL_WAIT_ETU);
    const atr = parseAtr(Uint8Array.of(ts, ...answer.bytes));
    const protocol = atr.protocols[0]!;
    if (answer.badParity || atr.problems.length > 0 || !this.#design.protocols.some((each) => each === protocol))
      return false;
    this.#atr = atr;
    let rate = DEFAULT_RATE;
    if (atr.rate !== DEFAULT_RATE && this.#design.rates.includes(atr.rate)) {
      const guard = timesOf(atr, undefined, INITIAL_CLOCKS_PER_ETU).guard.reader + 0.25;
      yield* uart.send(encodePps({ protocol, rate: atr.rate }), guard + 4, guard);
      const response = decodePps((yield* uart.receiveFrame((bytes) => ppsLength(bytes[1]), INITIAL_WAIT_ETU)).bytes);
      if (!response) return false;
      rate = response.rate ?? DEFAULT_RATE;
      uart.now += 6 * uart.etu;
    }
    Object.assign(uart, { etu: clocksPerEtuOf(rate) / clockHz, protocol, repetition: protocol === 0 });
    const heeded = this.#model.keepsExtraGuard[protocol] ? atr : { ...atr, extraGuard: 0 };
    this.#times = timesOf(heeded, protocol, clocksPerEtuOf(rate));
    this.#blocks = { ns: 0, nr: 0, ifsc: atr.ifsc, hasHeardCard: false };
    if (protocol !== 1 || !this.#model.announcesIfsd) return true;
    yield* this.#send(encodeBlock({ name: 'S(IFS request)', inf: 'FE' }, atr.crc), this.#model.blockGuardEtu);
    this.#blocks.hasHeardCard = (yield* this.#receiveBlock(1))?.name === 'S(IFS response)';
    return this.#blocks.hasHeardCard;
  }

  *#commands(commands: readonly string[]): Firmware<boolean> {
    for (const command of commands) {
      if (!(yield* this.#uart.protocol === 0 ? this.#overCharacters(command) : this.#overBlocks(command))) return false;
    }
    return true;
  }

  #send(bytes: Uint8Array, turnaroundEtu: number): Firmware<boolean> {
    const guard = this.#times.guard.reader + 0.25;
    return this.#uart.send(bytes, Math.max(turnaroundEtu, guard), guard);
  }

  *#overCharacters(command: string): Firmware<boolean> {
    const { header, data, wanted } = tpduOf(command);
    const ins = fromHex(header)[1]!;
    const uart = this.#uart;
    const wait = this.#model.workPatience * this.#times.answerWait;
    function* take(count: number): Firmware<Uint8Array | undefined> {
      const { bytes, isWhole, badParity } = yield* uart.receiveFrame(() => count, wait);
      return isWhole && !badParity ? bytes : undefined;
    }
    if (!(yield* this.#send(fromHex(header), 16))) return false;
    for (;;) {
      const byte = (yield* take(1))?.[0];
      if (byte === NULL_BYTE) continue;
      if (byte === undefined) return false;
      if (isStatusByte(byte)) return (yield* take(1)) !== undefined;
      if ((byte | 1) !== (ins | 1)) return false;
      if (byte !== ins && this.#design.vpp) this.programmingVolts = this.#atr.programming?.volts;
      if (!(data ? yield* this.#send(fromHex(data), 16) : yield* take(wanted))) return false;
    }
  }

  *#receiveBlock(extension: number): Firmware<Received> {
    const { blockPatience, characterPatience, survivesCutBlock, checksPcb } = this.#model;
    const { crc } = this.#atr;
    const { bytes, isWhole, badParity } = yield* this.#uart.receiveFrame(
      (sofar) => blockLength(sofar, crc),
      extension * blockPatience * this.#times.answerWait,
      characterPatience * this.#times.characterWait,
    );
    if (bytes.length > 0 && !isWhole && !survivesCutBlock) return undefined;
    if (badParity) return { name: 'invalid block', flaw: 'parity', error: 'EDC' };
    const block = decodeBlock(bytes, crc);
    const isOverlooked = !checksPcb && isWhole && block.name === 'invalid block' && block.error === 'other';
    return isOverlooked
      ? decodeBlock(framed(bytes[1]! & 0xe0, toHex(bytes.subarray(3, 3 + bytes[2]!)), crc), crc)
      : block;
  }

  *#overBlocks(command: string): Firmware<boolean> {
    const [state, model] = [this.#blocks, this.#model];
    let left = command;
    const nextIBlock = (): IBlock => {
      const inf = left.slice(0, 2 * state.ifsc);
      left = left.slice(inf.length);
      state.ns ^= 1;
      return { name: 'I-block', ns: state.ns ^ 1, inf, more: left !== '' };
    };
    let unacknowledged: IBlock | undefined = nextIBlock();
    let out = unacknowledged as Block;
    for (let retries = 0; ; ) {
      yield* this.#send(encodeBlock(out, this.#atr.crc), model.blockGuardEtu);
      const block: Received = yield* this.#receiveBlock(
        out.name === 'S(WTX response)' ? Number.parseInt(out.inf!, 16) : 1,
      );
      // After an abortion or a resynchronisation, the host's command has failed.
      if (!block || out.name === 'S(ABORT response)' || out.name === 'S(RESYNCH request)') return false;
      let isProgress = true;
      if (block.name === 'I-block' && block.ns === state.nr && !unacknowledged?.more) {
        [state.nr, state.hasHeardCard, unacknowledged] = [state.nr ^ 1, true, undefined];
        if (!block.more) return true;
        out = { name: 'R-block', nr: state.nr, error: 'none' };
      } else if (block.name === 'R-block' && unacknowledged?.more && block.nr === state.ns) {
        unacknowledged = nextIBlock();
        out = unacknowledged;
      } else if (block.name === 'S(WTX request)') out = { name: 'S(WTX response)', inf: block.inf };
      else if (block.name === 'S(IFS request)') {
        if (model.heedsIfs) state.ifsc = Number.parseInt(block.inf!, 16);
        out = { name: 'S(IFS response)', inf: block.inf };
      } else if (block.name === 'S(ABORT request)' && model.knowsAbort) out = { name: 'S(ABORT response)' };
      else {
        isProgress = false;
        const isRefused: boolean = block.name === 'R-block' && block.nr === unacknowledged?.ns && model.retransmits;
        out = isRefused
          ? unacknowledged!
          : { name: 'R-block', nr: state.nr, error: block.name === 'invalid block' ? block.error : 'other' };
      }
      retries = isProgress ? 0 : retries + 1;
      if (retries <= model.mostRetries) continue;
      if (!state.hasHeardCard) return false;
      out = { name: 'S(RESYNCH request)' };
    }
  }
}
