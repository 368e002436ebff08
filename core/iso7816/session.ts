// Follows a line from reset on: whose turn it is, how long the next frame is, and what each one means.
import { toHex } from '../hex.ts';
import type { Message } from '../scenario/scenario.ts';
import { type Atr, layoutOf, MAX_ATR_BYTES, parseAtr } from './atr.ts';
import { blockLength, decodeBlock } from './block.ts';
import { bytesOf, type ContactFrame, type End, otherEnd } from './frame.ts';
import { type Convention, classAt, clocksPerEtuOf, DEFAULT_IFS, DEFAULT_RATE } from './parameters.ts';
import { confirms, decodePps, PPSS, type Pps, ppsLength } from './pps.ts';
import { type Times, timesOf } from './times.ts';

export const HEADER_BYTES = 5;
export const NULL_BYTE = 0x60;

/** Instructions of ISO/IEC 7816-4 and ETSI TS 102 221 whose data come from the card. Nothing on the line tells. */
const OUTGOING = new Set([0x12, 0x70, 0x84, 0xb0, 0xb2, 0xb4, 0xc0, 0xca, 0xf2]);

export function isStatusByte(byte: number): boolean {
  return byte !== NULL_BYTE && (byte >> 4 === 6 || byte >> 4 === 9);
}

/** A T=0 command under way. `next` is set while data are due. */
interface Transfer {
  ins: number;
  p3: number;
  done: number;
  next?: 'all' | 'one';
}

export class Session {
  atr?: Atr;
  protocol = 0;
  rate = DEFAULT_RATE;
  /** The most INF that each end takes. */
  ifs: Record<End, number> = { reader: DEFAULT_IFS, card: DEFAULT_IFS };
  /** The multiplier of BWT for the card's next block. */
  extension = 1;
  phase: 'off' | 'ATR' | 'negotiable' | 'PPS' | 'running' = 'off';
  #request?: Pps;
  #transfer?: Transfer;
  #lastSender: End = 'card';

  get clocksPerEtu(): number {
    return clocksPerEtuOf(this.rate);
  }

  /** Undefined until TS has told. */
  get convention(): Convention | undefined {
    return this.atr?.convention;
  }

  /** The protocol that governs a frame with this first byte. Undefined for the ATR and PPS. */
  protocolFor(first: number | undefined): number | undefined {
    return this.phase === 'running' || (this.phase === 'negotiable' && first !== PPSS) ? this.protocol : undefined;
  }

  timesFor(first: number | undefined): Times {
    return timesOf(this.atr, this.protocolFor(first), this.clocksPerEtu);
  }

  /** The etu without a character after which a frame is taken as cut short. One that is merely late still joins it. */
  patienceFor(first: number | undefined): number {
    return 2 * this.timesFor(first).characterWait;
  }

  /** Who should send next, for a recording of the one wire. */
  get turn(): End {
    if (this.phase !== 'running') return this.phase === 'negotiable' ? 'reader' : 'card';
    if (this.protocol === 1) return otherEnd(this.#lastSender);
    const transfer = this.#transfer;
    if (!transfer) return 'reader';
    return transfer.next && transfer.p3 > 0 && !OUTGOING.has(transfer.ins) ? 'reader' : 'card';
  }

  /** No command is under way. */
  get isIdle(): boolean {
    return !this.#transfer && this.turn === 'reader';
  }

  /** The length of the frame that begins so, as far as these bytes tell. */
  lengthOf(bytes: ArrayLike<number>, from: End): number {
    if (this.phase === 'off' || bytes.length === 0) return 1;
    if (this.phase === 'ATR') return Math.min(2 * MAX_ATR_BYTES, layoutOf(bytes).length);
    if (this.phase === 'negotiable' && from === 'card') return 1;
    const protocol = this.protocolFor(bytes[0]);
    if (protocol === undefined) return ppsLength(bytes[1]);
    if (protocol === 1) return blockLength(bytes, this.atr!.crc);
    const transfer = this.#transfer;
    if (transfer?.next) return transfer.next === 'one' ? 1 : Math.max(1, (transfer.p3 || 256) - transfer.done);
    if (from === 'reader') return HEADER_BYTES;
    return isStatusByte(bytes[0]!) ? 2 : 1;
  }

  /** For a recording: after P3 = 00, only an instruction that is known to read is taken to bring 256 bytes. */
  likelyLengthOf(bytes: Uint8Array, from: End): number {
    const transfer = this.#transfer;
    const mayBeWithoutData = transfer?.next && transfer.p3 === 0 && !OUTGOING.has(transfer.ins);
    if (mayBeWithoutData && bytes[0] === NULL_BYTE) return 1;
    return mayBeWithoutData && isStatusByte(bytes[0] ?? 0) ? 2 : this.lengthOf(bytes, from);
  }

  /** Names the frame, and moves on. */
  take(frame: ContactFrame): Message {
    const { event, start, end, clockHz, vccVolts, characters, from } = frame;
    if (event) {
      if (event.endsWith('reset') || event === 'deactivation') this.restart(event === 'deactivation' ? 'off' : 'ATR');
      return { name: event, start, end, clockHz, voltageClass: vccVolts === undefined ? undefined : classAt(vccVolts) };
    }
    const bytes = bytesOf(frame);
    const common = { hex: toHex(bytes), start, end, clockHz, refusals: characters.length - bytes.length };
    if (bytes.length === 0) return { ...common, name: characters.length > 0 ? 'refused characters' : 'nothing' };
    const message = { ...common, ...this.#read(bytes, frame) };
    this.#lastSender = from;
    return message;
  }

  restart(phase: 'off' | 'ATR'): void {
    this.phase = phase;
    this.atr = undefined;
    this.rate = DEFAULT_RATE;
    this.extension = 1;
    this.#transfer = undefined;
  }

  #read(bytes: Uint8Array, frame: ContactFrame): Message {
    const { from } = frame;
    if (this.phase === 'ATR' && from === 'card') return this.#answerToReset(bytes);
    if (!this.atr || (this.phase === 'negotiable' && from === 'card')) return { name: 'stray characters' };
    const protocol = this.protocolFor(bytes[0]);
    if (protocol === undefined) return this.#selection(bytes, from);
    this.phase = 'running';
    if (protocol === 1) return this.#block(bytes, frame);
    return protocol === 0 ? this.#characterProtocol(bytes, from) : { name: `T=${protocol} characters` };
  }

  #answerToReset(bytes: Uint8Array): Message {
    const atr = parseAtr(bytes);
    this.atr = atr;
    this.protocol = atr.specific?.protocol ?? atr.protocols[0]!;
    this.phase = atr.specific ? 'running' : 'negotiable';
    if (atr.specific && !atr.specific.implicit) this.rate = atr.rate;
    this.ifs = { reader: DEFAULT_IFS, card: atr.ifsc };
    return { name: 'ATR', flaw: [...atr.problems, ...atr.warnings].join(' ') || undefined };
  }

  #selection(bytes: Uint8Array, from: End): Message {
    const pps = decodePps(bytes);
    const fields = { protocol: pps?.protocol, rate: pps?.rate, flaw: pps ? undefined : 'a wrong form or PCK' };
    if (from === 'reader') {
      this.phase = 'PPS';
      this.#request = pps;
      return { name: 'PPS request', ...fields };
    }
    this.phase = 'running';
    if (!pps || !this.#request || !confirms(pps, this.#request))
      return { name: 'PPS response', ...fields, flaw: fields.flaw ?? 'other values than the request' };
    this.protocol = pps.protocol;
    this.rate = pps.rate ?? DEFAULT_RATE;
    return { name: 'PPS response', ...fields };
  }

  #block(bytes: Uint8Array, { from, characters }: ContactFrame): Message {
    this.extension = 1;
    if (characters.some(({ badParity }) => badParity)) return { name: 'invalid block', flaw: 'a parity error' };
    const block = decodeBlock(bytes, this.atr!.crc);
    if (block.name === 'invalid block') return { name: block.name, flaw: block.flaw };
    if (block.name === 'S(IFS response)') this.ifs[otherEnd(from)] = bytes[3]!;
    if (block.name === 'S(WTX response)') this.extension = bytes[3]! || 1;
    if (block.name === 'S(RESYNCH response)') this.ifs = { reader: DEFAULT_IFS, card: this.atr!.ifsc };
    const most = this.ifs[otherEnd(from)];
    const isTooLong = block.name === 'I-block' && bytes[2]! > most;
    return isTooLong ? { ...block, flaw: `${bytes[2]} bytes of INF, where the IFS is ${most}` } : block;
  }

  #characterProtocol(bytes: Uint8Array, from: End): Message {
    const transfer = this.#transfer;
    const first = bytes[0]!;
    const flaw = bytes.length < this.lengthOf(bytes, from) ? 'too few bytes' : undefined;
    // A card may acknowledge a command without data, and P3 = 00 does not tell that from a demand for 256 bytes.
    const isStatusAlone =
      transfer?.p3 === 0 &&
      flaw &&
      (isStatusByte(first) ? bytes.length === 2 : bytes.length === 1 && first === NULL_BYTE);
    if (transfer?.next && !isStatusAlone) {
      transfer.done += bytes.length;
      transfer.next = undefined;
      return { name: 'data', flaw };
    }
    if (from === 'reader') {
      this.#transfer = flaw ? undefined : { ins: bytes[1]!, p3: bytes[4]!, done: 0 };
      return { name: 'header', flaw };
    }
    if (!transfer) return { name: 'stray characters' };
    if (first === NULL_BYTE) return { name: 'NULL' };
    if (isStatusByte(first)) {
      this.#transfer = undefined;
      return { name: 'status', flaw: isStatusAlone ? undefined : flaw };
    }
    // Until 2006, the last bit asked for VPP.
    const difference = (first ^ transfer.ins) | 1;
    if (difference !== 1 && difference !== 0xff) return { name: 'procedure byte', flaw: 'no meaning for this INS' };
    if (transfer.done < (transfer.p3 || 256)) transfer.next = difference === 1 ? 'all' : 'one';
    return {
      name: 'ACK',
      single: difference === 0xff,
      programming: ((first ^ transfer.ins) & 1) === (difference === 1 ? 1 : 0),
    };
  }
}
