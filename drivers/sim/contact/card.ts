// The simulated card's firmware: ATR, PPS, T=0 and T=1, and an application that knows the Test Scenario.
import type { ContactCardDesign } from '../../../core/bench/simulated-device.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { decodeApdu } from '../../../core/iso7816/apdu.ts';
import { type Atr, encodeAtr, parseAtr } from '../../../core/iso7816/atr.ts';
import {
  type Block,
  blockLength,
  chainOf,
  decodeBlock,
  encodeBlock,
  framed,
  type RError,
} from '../../../core/iso7816/block.ts';
import { clocksPerEtuOf, DEFAULT_IFS, DEFAULT_RATE } from '../../../core/iso7816/parameters.ts';
import { decodePps, encodePps, PPSS, ppsLength } from '../../../core/iso7816/pps.ts';
import { HEADER_BYTES, NULL_BYTE } from '../../../core/iso7816/session.ts';
import { type Times, timesOf } from '../../../core/iso7816/times.ts';
import { GET_RESPONSE, tpduOf } from '../../../core/iso7816/tpdu.ts';
import type { ContactCardModel } from './card-model.ts';
import { type Firmware, Uart } from './uart.ts';

const SPACING_ETU = 12.25;
const UNKNOWN = '6D00';
/** F = 512, D = 8. */
const OFFERED_RATE = 0x94;

export class SimulatedContactCard {
  /** Set once it has asked for the programming state. */
  hasProgrammed = false;
  readonly #design: ContactCardDesign;
  readonly #model: ContactCardModel;
  readonly #uart: Uart;
  readonly #atrBytes: Uint8Array;
  readonly #atr: Atr;
  #rate = DEFAULT_RATE;
  #clockHz: number;
  /** The first byte after the ATR, which tells a PPS from a command. */
  #peeked: number[] = [];

  constructor(design: ContactCardDesign, model: ContactCardModel, clockHz: number) {
    const { protocols, classes, clockStop, convention, programming } = design;
    this.#design = design;
    this.#model = model;
    this.#clockHz = clockHz;
    this.#uart = new Uart(model);
    this.#uart.convention = convention;
    const historical = [...'cardbench'].map((letter) => letter.charCodeAt(0));
    this.#atrBytes = encodeAtr({
      protocols,
      classes,
      clockStop,
      convention,
      programming,
      rate: OFFERED_RATE,
      ifsc: 64,
      cwi: 5,
      historical,
    });
    this.#atr = parseAtr(this.#atrBytes);
    this.setClock(clockHz);
  }

  setClock(clockHz: number): void {
    this.#clockHz = clockHz;
    this.#uart.etu = clocksPerEtuOf(this.#rate) / clockHz;
  }

  get #times(): Times {
    return timesOf(this.#atr, this.#uart.protocol, clocksPerEtuOf(this.#rate));
  }

  *afterReset(time: number): Firmware {
    const [uart, model] = [this.#uart, this.#model];
    uart.now = time + model.atrDelayClocks / this.#clockHz;
    uart.repetition = this.#atr.protocols.includes(0) && model.repeatsInAtr;
    const atr = model.wrongCheckByte ? this.#atrBytes.with(-1, this.#atrBytes.at(-1)! ^ 1) : this.#atrBytes;
    if (!(yield* uart.send(atr, 0, SPACING_ETU))) return;
    let protocol = this.#atr.protocols[0]!;
    uart.repetition = protocol === 0;
    // The clock may change while it waits, so it listens afresh after each event.
    let first = yield* uart.receive(Infinity);
    while (!first) first = yield* uart.receive(Infinity);
    this.#peeked = [first.byte];
    if (first.byte === PPSS) {
      const request = decodePps((yield* this.#read((bytes) => ppsLength(bytes[1]), Infinity)).bytes);
      if (!request || !this.#atr.protocols.includes(request.protocol)) return;
      const isWithin = clocksPerEtuOf(request.rate ?? DEFAULT_RATE) >= clocksPerEtuOf(OFFERED_RATE);
      const rate = isWithin ? request.rate : undefined;
      yield* uart.send(encodePps({ protocol: request.protocol, rate }), 16, SPACING_ETU);
      [protocol, this.#rate] = [request.protocol, rate ?? DEFAULT_RATE];
      this.setClock(this.#clockHz);
    }
    uart.protocol = protocol;
    uart.repetition = protocol === 0;
    yield* protocol === 0 ? this.#characterProtocol() : this.#blockProtocol();
  }

  *#read(lengthOf: (bytes: readonly number[]) => number, waitEtu: number): ReturnType<Uart['receiveFrame']> {
    const peeked = this.#peeked.splice(0);
    const rest = (bytes: readonly number[]): number => lengthOf([...peeked, ...bytes]) - peeked.length;
    for (;;) {
      const frame = yield* this.#uart.receiveFrame(rest, peeked.length > 0 ? waitEtu : Infinity, waitEtu);
      const bytes = Uint8Array.from([...peeked, ...frame.bytes]);
      if (bytes.length > 0) return { ...frame, bytes };
    }
  }

  /** As many bytes as Le asks for, and the status that the applicant has declared. */
  #execute(command: string): string {
    const known = this.#design.commands.find((each) => each.command === command);
    if (!known) return UNKNOWN;
    const length = Math.min(256, decodeApdu(fromHex(command))?.le ?? 0);
    return toHex(Array.from({ length }, (_, index) => (0x31 + index) & 0xff)) + known.status;
  }

  /** Lets the time for a command pass. `ask` asks for more, and tells whether it was granted. */
  *#work(ask: () => Firmware<boolean>): Firmware {
    const { workSeconds, asksForTime } = this.#model;
    const uart = this.#uart;
    const done = asksForTime === 'for ever' ? Infinity : uart.now + workSeconds;
    const pause = (): number => uart.lastEdge + 0.8 * this.#times.answerWait * uart.etu;
    while (asksForTime !== 'never' && pause() < done) {
      uart.now = pause();
      if (!(yield* ask())) return;
    }
    uart.now = Math.max(uart.now, done);
  }

  *#characterProtocol(): Firmware {
    const send = (hex: string): Firmware<boolean> => this.#uart.send(fromHex(hex), 16, SPACING_ETU);
    let waiting = '';
    for (;;) {
      const { bytes, badParity } = yield* this.#read(() => HEADER_BYTES, Infinity);
      if (badParity) return;
      const header = toHex(bytes);
      const ack = toHex([bytes[1]!]);
      const candidates = this.#design.commands.filter(({ command }) => tpduOf(command).header === header);
      let response = header.startsWith(GET_RESPONSE) && waiting ? waiting : UNKNOWN;
      let command = candidates[0]?.command;
      const takesData = command !== undefined && tpduOf(command).data !== '';
      if (takesData) {
        this.hasProgrammed ||= this.#atr.programming !== undefined;
        yield* send(this.#atr.programming ? toHex([bytes[1]! ^ 1]) : ack);
        const data = toHex((yield* this.#read(() => bytes[4]!, Infinity)).bytes);
        command = candidates.find((each) => tpduOf(each.command).data === data)?.command;
      }
      if (command) {
        yield* this.#work(() => send(toHex([NULL_BYTE])));
        response = this.#execute(command);
      }
      const length = response.length / 2 - 2;
      waiting = takesData && length > 0 ? response : '';
      if (!(yield* send(waiting ? `61${toHex([length & 0xff])}` : (length > 0 ? ack : '') + response))) return;
    }
  }

  *#blockProtocol(): Firmware {
    const [uart, model] = [this.#uart, this.#model];
    let [ns, nr, ifsd, failures] = [0, 0, DEFAULT_IFS, 0];
    let command = '';
    let pieces: string[] = [];
    let lastIBlock: Block | undefined;
    const send = (block: Block): Firmware<boolean> =>
      uart.send(encodeBlock(block, false), model.blockGuardEtu, SPACING_ETU);
    const read = (): ReturnType<Uart['receiveFrame']> =>
      this.#read((bytes) => blockLength(bytes, false), model.patience * this.#times.characterWait);
    function* sendPiece(): Firmware {
      lastIBlock = { name: 'I-block', ns, inf: pieces.shift()!, more: pieces.length > 0 };
      ns ^= 1;
      yield* send(lastIBlock);
    }
    function* askForTime(): Firmware<boolean> {
      yield* send({ name: 'S(WTX request)', inf: '01' });
      return decodeBlock((yield* read()).bytes, false).name === 'S(WTX response)';
    }

    for (;;) {
      const { bytes, isWhole, badParity } = yield* read();
      const mended = isWhole && !model.checksEdc ? framed(bytes[1]!, toHex(bytes.subarray(3, -1)), false) : bytes;
      const block = decodeBlock(mended, false);
      let error: RError = 'none';
      if (badParity) error = 'EDC';
      else if (block.name === 'invalid block') error = block.error;
      else if (block.name === 'I-block' && (block.ns === nr || !model.checksSequence)) {
        [nr, command, lastIBlock] = [nr ^ 1, command + block.inf, undefined];
        if (block.more) yield* send({ name: 'R-block', nr, error });
        else {
          yield* this.#work(askForTime);
          [pieces, command] = [chainOf(this.#execute(command), ifsd), ''];
          yield* sendPiece();
        }
      } else if (block.name === 'R-block' && lastIBlock && block.nr !== ns && model.retransmits)
        yield* send(lastIBlock);
      else if (block.name === 'R-block' && block.nr === ns && pieces.length > 0) yield* sendPiece();
      else if (block.name === 'S(IFS request)') {
        ifsd = model.echoesIfs ? bytes[3]! : DEFAULT_IFS;
        yield* send({ name: 'S(IFS response)', inf: toHex([ifsd]) });
      } else if (block.name === 'S(RESYNCH request)') {
        if (model.resynchResetsNumbers) [ns, nr] = [0, 0];
        [ifsd, command, pieces, lastIBlock] = [DEFAULT_IFS, '', [], undefined];
        yield* send({ name: 'S(RESYNCH response)' });
      } else if (block.name === 'S(ABORT request)' && model.knowsAbort) {
        [command, pieces] = ['', []];
        yield* send({ name: 'S(ABORT response)' });
      } else error = 'other';
      failures = error === 'none' ? 0 : failures + 1;
      // Rule 7.4.3: after its second try, it stays in reception.
      if (failures === 1 || failures === 2) yield* send({ name: 'R-block', nr, error });
    }
  }
}
