// A generator and an oscilloscope as a card tester. Channel 1 keeps the carrier on, so the card waits while channel 2
// is loaded with the next frames. Its Sync output triggers the oscilloscope, whose records are decoded here.
import type { CardTester } from '../../core/bench/card-roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import type { Trace } from '../../core/evidence.ts';
import { periods } from '../../core/iso14443/constants.ts';
import type { Frame } from '../../core/iso14443/frame.ts';
import type { ReaderOrder } from '../../core/iso14443/test-signal.ts';
import { frameDelayAfter, subcarrierPeriods } from '../../core/iso14443/transmission.ts';
import type { ScopeConnection } from '../scope/scope-driver.ts';
import type { Scpi } from '../visa/scpi.ts';
import { pause } from '../waiting.ts';
import { type Envelope, envelopeOf, MARGIN, type Placed, placedAt } from './envelope.ts';
import type { Generator } from './generator.ts';
import { answerTo, ownFrame, QUIET } from './heard-frames.ts';

const FULL_SCALE = 32_767;
const SAMPLE_RATE_HZ = 100e6;
/** 256 bytes at 106 kbit/s, with guard times. */
const LONGEST_ANSWER = 32e-3;
/** Of a repeated frame: time enough for an ATQB. */
const LONGEST_REPEATED_LISTEN = 3e-3;
const TR0_OF_ATQB = [subcarrierPeriods(64), subcarrierPeriods(256)] as const;
/** The card's load may raise the sense coils' voltage well above that of the plain carrier. */
const SENSE_HEADROOM = 2;

export class WaveformTester implements CardTester {
  readonly #scpi: Scpi;
  readonly #generator: Generator;
  readonly #scope: ScopeConnection;
  readonly #longestRecord: number;
  /** From the end of a command to the end of its last answer. A frame that must follow that answer is timed by it. */
  readonly #turnarounds = new Map<string, number>();
  /** The running clock, which never goes back. */
  #now = 0;
  #lastCallMs = performance.now();

  constructor(scpi: Scpi, generator: Generator, scope: ScopeConnection, longestRecordMs: number) {
    this.#scpi = scpi;
    this.#generator = generator;
    this.#scope = scope;
    this.#longestRecord = longestRecordMs / 1000;
  }

  /** A prescribed shape takes the finest rate, at which a field reset would not fit the memory. The output does it then. */
  async exchange(orders: readonly ReaderOrder[], signal: AbortSignal): Promise<Trace> {
    const [first, ...rest] = orders;
    if (!first?.modulation || first.fieldOff === undefined) return this.#burst(orders, signal);
    await this.#generator.switchOff();
    await pause(1000 * first.fieldOff, signal);
    await this.#generator.ensureOn(signal);
    const fieldOnAt = this.#catchUp();
    const trace = await this.#burst([{ ...first, fieldOff: undefined }, ...rest], signal);
    return { ...trace, frames: trace.frames.with(0, { ...trace.frames[0]!, fieldOnAt }) };
  }

  #catchUp(): number {
    const before = this.#lastCallMs;
    this.#lastCallMs = performance.now();
    this.#now += (this.#lastCallMs - before) / 1000;
    return this.#now;
  }

  async #burst(orders: readonly ReaderOrder[], signal: AbortSignal): Promise<Trace> {
    const { oscilloscope, coilChannel, senseChannel, trigger } = this.#scope;
    const { frames, fieldOffs } = this.#layOut(orders);
    const [first, last] = [frames[0]!, frames.at(-1)!];
    this.#scope.answerDue = undefined;
    await this.#scpi.send(['SOUR1:AM:STAT OFF'], signal);
    await this.#generator.ensureOn(signal);
    const wait = first.order.fieldOff === undefined ? pause(Math.ceil(1000 * first.order.delay), signal) : undefined;
    // A frame cannot be sent twice to find the range, so the range is found on the plain carrier.
    const look = { channels: [coilChannel, senseChannel], minSampleRateHz: SAMPLE_RATE_HZ };
    await Promise.all([wait, oscilloscope.ranged({ ...look, from: -MARGIN, to: MARGIN, trigger: 'now' }, signal)]);
    oscilloscope.widen(senseChannel, SENSE_HEADROOM);
    await this.#load(envelopeOf(frames, fieldOffs, last.end + QUIET), 'once', signal);

    const to = last.end + Math.min(this.#longestRecord, last.order.listen + LONGEST_ANSWER);
    const stimulus = async (): Promise<void> => {
      this.#catchUp();
      await this.#scpi.send(['*TRG'], signal);
    };
    const [coil, sense] = await oscilloscope.single(
      { ...look, from: first.start - QUIET, to, trigger, stimulus },
      signal,
    );

    const trace: Trace = { kind: 'trace', origin: 'instrument', frames: [], resolution: periods(1) };
    const onClock = (frame: Frame): Frame => ({ ...frame, start: this.#now + frame.start, end: this.#now + frame.end });
    for (const [index, placed] of frames.entries()) {
      const sent = ownFrame(placed, coil!);
      const next = frames[index + 1];
      const until = next
        ? next.start - MARGIN - (next.order.fieldOff === undefined ? 0 : next.order.fieldOff + next.order.delay)
        : to;
      const { answer, doubt } = answerTo(sent, placed, sense!, until);
      const fieldOnAt = placed.order.fieldOff === undefined ? undefined : this.#now + placed.start - placed.order.delay;
      trace.frames.push({ ...onClock(sent), ...(fieldOnAt && { fieldOnAt }) }, ...(answer ? [onClock(answer)] : []));
      if (doubt) trace.doubt = doubt;
      this.#turnarounds.set(placed.order.hex, answer ? answer.end - sent.end : 0);
    }
    this.#now += to;
    this.#lastCallMs = performance.now();
    return trace;
  }

  /** The loop begins with the frame, so that the trigger marks it. */
  async keepSending(order: ReaderOrder, signal: AbortSignal): Promise<void> {
    const frame = placedAt(MARGIN, order);
    const off = frame.end + Math.min(order.listen, LONGEST_REPEATED_LISTEN);
    const on = off + (order.fieldOff ?? 0);
    await this.#generator.ensureOn(signal);
    await this.#load(envelopeOf([frame], [[off, on]], on + Math.max(order.delay, QUIET)), 'looping', signal);
    const [earliest, latest] = order.type === 'A' ? [frameDelayAfter(order), frameDelayAfter(order)] : TR0_OF_ATQB;
    this.#scope.answerDue = [frame.end + earliest, frame.end + latest];
  }

  #layOut(orders: readonly ReaderOrder[]): { frames: Placed[]; fieldOffs: [number, number][] } {
    if (orders.length === 0) throw new InstrumentError('The card tester was given no frame to send.');
    const [frames, fieldOffs]: [Placed[], [number, number][]] = [[], []];
    let time = QUIET;
    for (const order of orders) {
      if (order.fieldOff !== undefined) {
        fieldOffs.push([time, time + order.fieldOff]);
        time += order.fieldOff;
      }
      if (order.fieldOff !== undefined || frames.length > 0) time += order.delay;
      frames.push(placedAt(time, order));
      time = frames.at(-1)!.end + (this.#turnarounds.get(order.hex) ?? 0);
    }
    return { frames, fieldOffs };
  }

  /** With the carrier suppressed, the output is the carrier times channel 2: a level of 1 leaves it as it is. */
  async #load({ levels, rateHz }: Envelope, how: 'once' | 'looping', signal: AbortSignal): Promise<void> {
    const codes = Int16Array.from(levels, (level) => Math.round(FULL_SCALE * level));
    await this.#scpi.send(['SOUR1:AM:STAT OFF', 'SOUR2:BURS:STAT OFF', 'SOUR2:DATA:VOL:CLE', 'FORM:BORD SWAP'], signal);
    await this.#scpi.sendBlock('SOUR2:DATA:ARB:DAC FRAMES,', new Uint8Array(codes.buffer), signal);
    const play = [
      'SOUR2:FUNC:ARB FRAMES',
      'SOUR2:FUNC ARB',
      'SOUR2:FUNC:ARB:FILT STEP',
      `SOUR2:FUNC:ARB:SRAT ${rateHz}`,
    ];
    const burst = ['SOUR2:BURS:MODE TRIG', 'SOUR2:BURS:NCYC 1', 'TRIG2:SOUR BUS', 'SOUR2:BURS:STAT ON'];
    const modulate = [
      'OUTP:SYNC:SOUR CH2',
      'OUTP:SYNC ON',
      'SOUR1:AM:SOUR CH2',
      'SOUR1:AM:DSSC ON',
      'SOUR1:AM:DEPT 100',
    ];
    await this.#scpi.apply([...play, ...(how === 'once' ? burst : []), ...modulate], signal);
    await this.#scpi.apply(['SOUR1:AM:STAT ON'], signal);
  }
}
