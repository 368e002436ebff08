// What is the same for every make: single shots, ranging and the checks on what comes back.
import { InstrumentError } from '../../core/errors.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import { formatRate, formatValue } from '../../core/units.ts';
import type { Scpi } from '../visa/scpi.ts';
import { poll } from '../waiting.ts';
import { type Dialect, type RawRecord, stepAbove } from './dialect.ts';

export interface Shot {
  channels: readonly number[];
  /** Seconds from the trigger. Only this part of the record is kept. */
  from: number;
  to: number;
  minSampleRateHz: number;
  /** `now` does not wait for a trigger. `panel` leaves it as the operator has set it. */
  trigger: 'now' | 'panel' | { source: number | 'external'; volts: number };
  /** Makes the signal happen, once the oscilloscope is armed. */
  stimulus?(): Promise<void>;
}

export interface Trace extends Waveform {
  /** The largest sample, in volts of either sign. */
  peakVolts: number;
}

/** A status that says "stopped" this long after arming is no longer that of the shot before. */
const STALE_MS = 500;
const MOST_ROUNDS = 7;
/** Shares of the screen's half height. */
const [AIMED_FILL, LEAST_FILL] = [0.85, 0.3];
const VOLTS_PER_DIVISION = { least: 0.002, first: 1, most: 10 };
const RATE_TOLERANCE = 0.999;

/** In place. Returns the least and the greatest value from before. */
function scale(samples: Float32Array, gain: number, bias: number): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (let index = 0; index < samples.length; index++) {
    const code = samples[index]!;
    if (code < low) low = code;
    if (code > high) high = code;
    samples[index] = code * gain + bias;
  }
  return [low, high];
}

/** `edgeVolts` is where the screen ends. */
export function traceOf(
  name: string,
  raw: RawRecord,
  { from, to }: Pick<Shot, 'from' | 'to'>,
  edgeVolts: number,
): Trace {
  const { gain, bias, sampleInterval, rails = [-edgeVolts, edgeVolts] } = raw;
  if (!(sampleInterval > 0 && gain > 0 && Number.isFinite(gain + bias + sampleInterval + raw.startTime)))
    throw new InstrumentError('The oscilloscope describes its record with impossible scales.');
  const indexOf = (time: number): number => Math.max(0, Math.round((time - raw.startTime) / sampleInterval));
  const codes = raw.codes.subarray(indexOf(from), indexOf(to));
  if (codes.length === 0) throw new InstrumentError('The oscilloscope’s record misses the time that was asked for.');
  const samples = new Float32Array(codes);
  const [low, high] = scale(samples, gain, bias);
  return {
    name,
    samples,
    sampleInterval,
    startTime: raw.startTime + indexOf(from) * sampleInterval,
    ...((low <= rails[0] || high >= rails[1]) && { clipped: true }),
    peakVolts: Math.max(Math.abs(low * gain + bias), Math.abs(high * gain + bias)),
  };
}

export class Oscilloscope {
  readonly #scpi: Scpi;
  readonly #dialect: Dialect;
  readonly #divisions: { across: number; up: number };
  /** For each channel: what to set next, and what the instrument made of the last setting. */
  readonly #wanted = new Map<number, number>();
  readonly #actual = new Map<number, number>();
  #setUpAs?: string;

  constructor(scpi: Scpi, dialect: Dialect) {
    this.#scpi = scpi;
    this.#dialect = dialect;
    this.#divisions = dialect.divisions(scpi.identity.model);
    if (dialect.errorQueue) scpi.errorQueue = dialect.errorQueue;
  }

  /** For a signal that repeats: takes it again until it fills the screen unclipped, or the ranges run out. */
  async ranged(shot: Shot, signal: AbortSignal): Promise<Trace[]> {
    let mayNarrow = true;
    for (let round = 1; ; round++) {
      const traces = await this.single(shot, signal);
      // Once widened, never narrowed again, or a signal that varies would be chased for ever.
      mayNarrow &&= !(round > 1 && traces.some(({ clipped }) => clipped));
      if (!this.#adjust(shot, traces, mayNarrow) || round === MOST_ROUNDS) return traces;
    }
  }

  /** A quick look, which sends only what has changed. The next one gets the range that this one lacked. */
  async glance(shot: Shot, signal: AbortSignal): Promise<Trace[]> {
    const traces = await this.#take(shot, signal);
    this.#adjust(shot, traces, true);
    return traces;
  }

  /** Sets everything afresh, since a knob may have been turned. */
  async single(shot: Shot, signal: AbortSignal): Promise<Trace[]> {
    this.#setUpAs = undefined;
    const traces = await this.#take(shot, signal);
    await this.#scpi.checkErrors(signal);
    const rateHz = 1 / traces[0]!.sampleInterval;
    if (rateHz < RATE_TOLERANCE * shot.minSampleRateHz)
      throw new InstrumentError(
        `The oscilloscope sampled at ${formatRate(rateHz)}, and ${formatRate(shot.minSampleRateHz)} are needed. Raise its memory depth, or switch off channels that are not used.`,
      );
    return traces;
  }

  /** Leaves room for a signal this many times the last. */
  widen(channel: number, factor: number): void {
    this.#wanted.set(channel, Math.min(VOLTS_PER_DIVISION.most, stepAbove(factor * this.#scaleOf(channel))));
  }

  #scaleOf(channel: number): number {
    return this.#wanted.get(channel) ?? VOLTS_PER_DIVISION.first;
  }

  #edgeOf(channel: number): number {
    return (this.#actual.get(channel)! * this.#divisions.up) / 2;
  }

  /** Returns whether any range has changed. */
  #adjust({ channels }: Shot, traces: readonly Trace[], mayNarrow: boolean): boolean {
    const changed = channels.filter((channel, index) => {
      const { clipped, peakVolts } = traces[index]!;
      const before = this.#scaleOf(channel);
      const fitting = Math.max(VOLTS_PER_DIVISION.least, peakVolts / AIMED_FILL / (this.#divisions.up / 2));
      if (clipped) this.widen(channel, 2);
      else if (mayNarrow && peakVolts < LEAST_FILL * this.#edgeOf(channel))
        this.#wanted.set(channel, stepAbove(fitting));
      return this.#scaleOf(channel) !== before;
    });
    return changed.length > 0;
  }

  async #setUp({ channels, from, to, minSampleRateHz, trigger }: Shot, signal: AbortSignal): Promise<void> {
    const [dialect, { across }] = [this.#dialect, this.#divisions];
    const secondsPerDivision = stepAbove((2 * Math.max(-from, to)) / across);
    const commands = [
      ...dialect.prepare,
      ...channels.flatMap((channel) => dialect.channel(channel, this.#scaleOf(channel))),
      ...dialect.timeBase(secondsPerDivision, Math.ceil(secondsPerDivision * across * minSampleRateHz)),
      ...(typeof trigger === 'object' ? dialect.trigger(trigger.source, trigger.volts) : []),
    ];
    if (commands.join() === this.#setUpAs) return;
    await this.#scpi.send(['*CLS', ...commands], signal);
    // Also the wait until all of that has been done.
    for (const channel of channels)
      this.#actual.set(channel, await this.#scpi.number(dialect.scaleQuery(channel), signal));
    await this.#scpi.checkErrors(signal);
    this.#setUpAs = commands.join();
  }

  async #take(shot: Shot, signal: AbortSignal): Promise<Trace[]> {
    const [scpi, dialect] = [this.#scpi, this.#dialect];
    await this.#setUp(shot, signal);
    const wait = { timeoutMs: scpi.timeoutMs, signal };
    const stateNow = await dialect.arm(scpi, signal);
    const armedAt = performance.now();
    let [armed, done] = [false, false];
    async function look(): Promise<boolean> {
      const state = await stateNow();
      done = state === 'done' || (state === 'stopped' && (armed || performance.now() - armedAt > STALE_MS));
      armed ||= state === 'armed' || done;
      return done;
    }
    if (!(await poll(async () => (await look()) || armed, wait)))
      throw new InstrumentError('The oscilloscope did not arm.');
    if (shot.stimulus && done)
      throw new InstrumentError('The oscilloscope triggered before its signal. Check the trigger lead.');
    await shot.stimulus?.();
    if (shot.trigger === 'now' && !done) await scpi.send([dialect.force], signal);
    if (!done && !(await poll(look, wait)))
      throw new InstrumentError(
        `The oscilloscope did not trigger within ${formatValue(scpi.timeoutMs / 1000, 's')}. Check the trigger lead and level.`,
      );
    const traces: Trace[] = [];
    for (const channel of shot.channels)
      traces.push(
        traceOf(`Channel ${channel}`, await dialect.download(scpi, channel, signal), shot, this.#edgeOf(channel)),
      );
    return traces;
  }
}
