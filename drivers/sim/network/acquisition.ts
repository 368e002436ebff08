// What every simulated oscilloscope does behind its commands.
import type { CaptureRequest } from '../../../core/bench/roles.ts';
import type { Waveform } from '../../../core/signal/waveform.ts';
import type { World } from './world.ts';

/** By channel. Any other has the coil that lies on the reader. */
const PROBES: Record<number, CaptureRequest['probe']> = { 1: 'calibration-coil', 2: 'sense-coils' };
const SAMPLE_RATE_HZ = 400e6;
/** A longer time base is cut short, so that no setting can exhaust the memory. */
const LONGEST_RECORD = 25e-3;

export interface Converter {
  kind:
    | Int8ArrayConstructor
    | Uint8ArrayConstructor
    | Int16ArrayConstructor
    | Uint16ArrayConstructor
    | Float32ArrayConstructor;
  voltsPerCode: number;
  /** The code of 0 V. */
  zero: number;
  rails: readonly [number, number];
}

export class Acquisition {
  readonly #world: World;
  readonly #span: () => number;
  #looks = Infinity;
  #burstsWhenArmed?: number;
  #records = new Map<number, Waveform>();

  /** `span` gives the seconds across the screen. */
  constructor(world: World, span: () => number) {
    this.#world = world;
    this.#span = span;
  }

  arm(): void {
    this.#looks = 0;
    this.#burstsWhenArmed = this.#world.modulator?.bursts;
    this.#records.clear();
  }

  force(): void {
    this.#looks = Infinity;
    this.#burstsWhenArmed = undefined;
  }

  /** Moves on a stage each time that it is asked, so that a client meets every one. */
  look(): 'arming' | 'armed' | 'done' {
    const waitsForBurst =
      this.#burstsWhenArmed !== undefined && this.#burstsWhenArmed === this.#world.modulator?.bursts;
    if (this.#looks++ === 0) return 'arming';
    return this.#looks <= 3 || waitsForBurst ? 'armed' : 'done';
  }

  async record(channel: number): Promise<Waveform> {
    const probe = PROBES[channel];
    const duration = Math.min(LONGEST_RECORD, this.#span() / 2);
    if (!(duration > 0)) throw new Error('The time base is not set');
    const record =
      this.#records.get(channel) ??
      (await this.#world.record({ subject: '', probe, minSampleRateHz: SAMPLE_RATE_HZ, duration }));
    this.#records.set(channel, record);
    return record;
  }

  /** For the makes whose record always begins at the left of the screen. What the model did not compute is 0 V. */
  async wholeScreen(channel: number): Promise<Waveform> {
    const record = await this.record(channel);
    const startTime = -Math.min(LONGEST_RECORD, this.#span() / 2);
    const shift = Math.round((record.startTime - startTime) / record.sampleInterval);
    const samples = new Float32Array(record.samples.length + shift);
    samples.set(record.samples.subarray(Math.max(0, -shift)), Math.max(0, shift));
    return { ...record, samples, startTime };
  }
}

/** Little-endian. */
export function converted(volts: Float32Array, { kind, voltsPerCode, zero, rails: [low, high] }: Converter): Buffer {
  const codes = new kind(volts.length);
  const whole = kind !== Float32Array;
  for (let index = 0; index < volts.length; index++) {
    const code = Math.max(low, Math.min(high, zero + volts[index]! / voltsPerCode));
    codes[index] = whole ? Math.round(code) : code;
  }
  return Buffer.from(codes.buffer);
}
