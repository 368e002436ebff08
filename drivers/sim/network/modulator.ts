// A generator that plays an envelope into the test PCD assembly. The card hears what can be decoded from it.
import type { CaptureRequest } from '../../../core/bench/roles.ts';
import { fromHex } from '../../../core/hex.ts';
import { CARRIER_HZ, etuOf } from '../../../core/iso14443/constants.ts';
import { demodulate } from '../../../core/iso14443/demodulate/demodulate.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import { delayed, type Interval, typeACardLoad, typeBCardLoad } from '../../../core/iso14443/line-code.ts';
import type { TimeBase } from '../../../core/iso14443/synthesis.ts';
import { NOMINAL_FRAMING, type ReaderOrder } from '../../../core/iso14443/test-signal.ts';
import { subcarrierPeriods } from '../../../core/iso14443/transmission.ts';
import { seededRandom } from '../../../core/random.ts';
import type { Waveform } from '../../../core/signal/waveform.ts';
import { NEVER } from '../../waiting.ts';
import { digitise } from '../digitise.ts';
import type { Modulator, World } from './world.ts';

/** A burst is long and only decoded. A repeated frame is short, and its edges are measured. */
const SAMPLE_INTERVALS = { burst: 1 / 125e6, repeated: 1 / 250e6 };
/** A gap this long is no pause: the field is off. */
const FIELD_OFF = 100e-6;
const LEAD = 60e-6;
const LONGEST_LISTEN = 6e-3;
const BETWEEN_BURSTS = 10e-3;
const LOAD_DEPTH = 0.25;

interface Heard {
  order: ReaderOrder;
  start: number;
  end: number;
}

function fieldOffsIn({ samples, sampleInterval }: Waveform): Interval[] {
  const offs: Interval[] = [];
  for (let from = samples.indexOf(0); from >= 0; ) {
    let to = from;
    while (samples[to] === 0) to++;
    if ((to - from) * sampleInterval > FIELD_OFF) offs.push({ start: from * sampleInterval, end: to * sampleInterval });
    from = samples.indexOf(0, to);
  }
  return offs;
}

function framesIn(envelope: Waveform, offs: readonly Interval[]): Heard[] {
  const { sampleInterval } = envelope;
  const lead = Math.round(LEAD / sampleInterval);
  const samples = new Float32Array(envelope.samples.length + 2 * lead).fill(1);
  samples.set(envelope.samples, lead);
  for (const { start, end } of offs)
    samples.fill(1, lead + Math.round(start / sampleInterval), lead + Math.round(end / sampleInterval));
  return demodulate({ ...envelope, samples, startTime: -lead * sampleInterval }).decoded.map(({ frame, framing }) => {
    const { type, bitRate, hex, lastByteBits, parityOk, start } = frame;
    // The card counts from where the field begins to return.
    let last = Math.round(frame.end / sampleInterval);
    while (
      type === 'A' &&
      envelope.samples[last]! > 0.05 &&
      (last + 1) * sampleInterval > frame.end - etuOf(bitRate) / 4
    )
      last--;
    const order = {
      direction: 'pcd',
      type,
      bitRate,
      hex,
      lastByteBits,
      parityOk,
      delay: 0,
      listen: LONGEST_LISTEN,
    } as const;
    return {
      order: { ...order, ...(framing && { typeBFraming: NOMINAL_FRAMING }) },
      start,
      end: (last + 0.5) * sampleInterval,
    };
  });
}

function loadOf({ type, hex, bitRate, lastByteBits, tr1 = 0, measuredFraming: framing }: Frame): Interval[] {
  if (type === 'A' || !framing) return typeACardLoad(fromHex(hex), bitRate, lastByteBits);
  const { mostEgtEtu: egtEtu, subcarrierOffEtu = 0 } = framing;
  return typeBCardLoad(fromHex(hex), bitRate, {
    ...framing,
    egtEtu,
    subcarrierOffEtu,
    tr1Periods: Math.round(tr1 / subcarrierPeriods(1)),
  });
}

export class EnvelopePlayer implements Modulator {
  bursts?: number;
  readonly #world: World;
  readonly #envelope: Waveform;
  readonly #offs: Interval[];
  readonly #frames: Heard[];
  readonly #random = seededRandom(33_600);
  #loads: Interval[] = [];
  #end = 0;

  constructor(world: World, envelope: Waveform, looping: boolean) {
    this.#world = world;
    this.#envelope = envelope;
    this.#offs = fieldOffsIn(envelope);
    this.#frames = framesIn(envelope, this.#offs);
    if (!looping) this.bursts = 0;
  }

  async playOnce(): Promise<void> {
    this.#loads = [];
    let before = -BETWEEN_BURSTS;
    for (const [index, { order, start, end }] of this.#frames.entries()) {
      const off = this.#offs.find((each) => each.end > before && each.end < start);
      const listen = Math.min(LONGEST_LISTEN, (this.#frames[index + 1]?.start ?? Infinity) - end);
      const timed = { ...order, listen, delay: start - (off?.end ?? before), fieldOff: off && off.end - off.start };
      const [sent, answer] = (await this.#world.devices.cardTester.exchange([timed], NEVER)).frames;
      const load = answer ? delayed(loadOf(answer), end + answer.start - sent!.end) : [];
      this.#loads.push(...load);
      before = answer ? end + answer.end - sent!.end : end;
      // The record may end with the answer, which saves computing the rest of the wait.
      this.#end = answer ? before + 2 * LEAD : end + LONGEST_LISTEN;
    }
    this.bursts = (this.bursts ?? 0) + 1;
  }

  async record(request: CaptureRequest): Promise<Waveform> {
    const { scope, cardTester } = this.#world.devices;
    const [first] = this.#frames;
    const [off] = this.#offs;
    const sensing = request.probe === 'sense-coils';
    if (this.bursts === undefined && sensing && first && off) {
      const cycle = this.#envelope.samples.length * this.#envelope.sampleInterval;
      const order = { ...first.order, fieldOff: off.end - off.start, delay: cycle - off.end + first.start };
      const [sent, answer] = (await cardTester.exchange([order], NEVER)).frames;
      await cardTester.keepSending(order, NEVER);
      // The bench's own record of the sense coils begins at the answer.
      const { waveform } = await scope.capture(request, NEVER);
      return {
        ...waveform,
        startTime: waveform.startTime + first.end + (answer ?? sent!).start - (answer ? sent!.end : sent!.start),
      };
    }
    const plain = (await scope.capture({ ...request, duration: 1e-6 }, NEVER)).waveform;
    const peak = plain.samples.reduce((most, volts) => Math.max(most, volts), 0);
    const startTime = (first?.start ?? 0) - LEAD;
    const [end, sampleInterval] = this.bursts
      ? [this.#end, SAMPLE_INTERVALS.burst]
      : [request.duration, SAMPLE_INTERVALS.repeated];
    const base = { startTime, sampleInterval, count: Math.ceil((end - startTime) / sampleInterval) };
    const samples = digitise(this.#field(base, sensing ? this.#loads : []), peak, this.#random);
    return { name: plain.name, samples, startTime, sampleInterval };
  }

  #field({ startTime, sampleInterval: step, count }: TimeBase, loads: readonly Interval[]): Float32Array {
    const { samples: levels, sampleInterval } = this.#envelope;
    const field = new Float32Array(count);
    for (let [index, next] = [0, 0]; index < count; index++) {
      const time = startTime + index * step;
      const at = Math.floor(time / sampleInterval);
      const [from, to] = at >= 0 && at + 1 < levels.length ? [levels[at]!, levels[at + 1]!] : [1, 1];
      while (next < loads.length && loads[next]!.end <= time) next++;
      const load = next < loads.length && loads[next]!.start <= time ? LOAD_DEPTH : 0;
      field[index] =
        (from + (to - from) * (time / sampleInterval - at)) * (1 - load) * Math.cos(2 * Math.PI * CARRIER_HZ * time);
    }
    return field;
  }
}
