// The record that the analysis benchmarks use: a reader and a card that exchange REQA and ATQA once a millisecond.
import { closeSync, openSync, writeSync } from 'node:fs';
import { periods } from '../core/iso14443/constants.ts';
import { delayed, typeACardLoad, typeAPauses } from '../core/iso14443/line-code.ts';
import { antennaField, keyed } from '../core/iso14443/synthesis.ts';
import { noise, seededRandom } from '../core/random.ts';
import type { Finished } from './benchmark.ts';

export const RATE_HZ = 250e6;
/** One millisecond, which is a whole number of carrier periods. */
const EXCHANGE_SAMPLES = 250_000;
const STEPS_PER_VOLT = 100;

function oneExchange(): Float32Array {
  const pauses = typeAPauses(Uint8Array.of(0x26), 106, 7).map((start) => ({ start, end: start + periods(36) }));
  const answer = delayed(typeACardLoad(Uint8Array.of(4, 0), 106), pauses.at(-1)!.end + periods(1174));
  const timeBase = { startTime: -100e-6, sampleInterval: 1 / RATE_HZ, count: EXCHANGE_SAMPLES };
  return antennaField({ q: 9, detuningHz: 0 }, [...keyed(pauses, 0), ...keyed(answer, 0.96)], timeBase);
}

/** Volts as an 8-bit oscilloscope gives them, one exchange at a time. */
export function* polling(count: number): Generator<Float32Array> {
  const [clean, random] = [oneExchange(), seededRandom(1)];
  for (let done = 0; done < count; done += EXCHANGE_SAMPLES) {
    yield clean.map((volts) => Math.round(STEPS_PER_VOLT * volts + 0.5 * noise(random)) / STEPS_PER_VOLT);
  }
}

function write(
  path: string,
  head: Uint8Array,
  count: number,
  encode: (volts: Float32Array, first: number) => Uint8Array,
): string {
  const file = openSync(path, 'w');
  writeSync(file, head);
  let first = 0;
  for (const volts of polling(count)) {
    writeSync(file, encode(volts, first));
    first += volts.length;
  }
  closeSync(file);
  return path;
}

export function writeCsv(path: string, count: number): string {
  const rowsOf = (volts: Float32Array, first: number): string[] =>
    Array.from(volts, (value, n) => `${((first + n) / RATE_HZ).toExponential(8)},${value.toFixed(5)}\n`);
  return write(path, new Uint8Array(), count, (volts, first) => Buffer.from(rowsOf(volts, first).join('')));
}

export const WAV_HEADER_BYTES = 44;

/** 32-bit floats. */
export function writeWav(path: string, count: number): string {
  const word = (text: string): number => Buffer.from(text).readUInt32LE();
  const format = [word('fmt '), 16, 3 | (1 << 16), RATE_HZ, 4 * RATE_HZ, 4 | (32 << 16)];
  const head = Uint32Array.of(word('RIFF'), 36 + 4 * count, word('WAVE'), ...format, word('data'), 4 * count);
  return write(path, new Uint8Array(head.buffer), count, (volts) => new Uint8Array(volts.buffer));
}

/** A fast wrong answer counts for nothing. */
export function checked(run: Finished, count: number): Finished {
  const { verdict, frames, reason } = JSON.parse(run.stdout);
  if (verdict !== 'pass' || frames.length !== (2 * count) / EXCHANGE_SAMPLES) {
    throw new Error(`The analysis went wrong: ${verdict}, ${frames?.length} frames. ${reason}`);
  }
  return run;
}
