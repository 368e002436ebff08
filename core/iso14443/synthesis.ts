// The field of a keyed antenna, for simulations and test waveforms.
import { CARRIER_HZ } from './constants.ts';
import type { Interval } from './line-code.ts';

export interface Antenna {
  /** Loaded Q. The envelope settles with the time constant Q / (π·fc). */
  q: number;
  /** Distance of the resonance from the carrier. It makes the envelope ring. */
  detuningHz: number;
}

/** The drive is 1, except during these, which are in order. */
export interface Keying extends Interval {
  level: number;
}

export interface TimeBase {
  startTime: number;
  sampleInterval: number;
  count: number;
}

export function keyed(intervals: readonly Interval[], level: number): Keying[] {
  return intervals.map(({ start, end }) => ({ start, end, level }));
}

/**
 * The field, with amplitude 1 when unmodulated; with a `carrierHz` of 0, its envelope.
 * The complex envelope follows y' = (drive − y)(1/τ + jΔω), solved exactly between one change of the drive and the next.
 */
export function antennaField(
  { q, detuningHz }: Antenna,
  drive: readonly Keying[],
  { startTime, sampleInterval, count }: TimeBase,
  carrierHz: number = CARRIER_HZ,
): Float32Array {
  const [damping, turn] = [(Math.PI * CARRIER_HZ) / q, 2 * Math.PI * detuningHz];
  const changes = drive.flatMap(({ start, end, level }) => [
    { time: start, level },
    { time: end, level: 1 },
  ]);
  const field = new Float32Array(count);
  const state = { re: 1, im: 0, target: 1, time: Math.min(startTime, changes[0]?.time ?? 0) };
  function advanceTo(time: number): void {
    const [offset, im, elapsed] = [state.re - state.target, state.im, time - state.time];
    state.time = time;
    if (Math.abs(offset) + Math.abs(im) < 1e-7) return;
    const decay = Math.exp(-damping * elapsed);
    const [keepRe, keepIm] = [decay * Math.cos(turn * elapsed), -decay * Math.sin(turn * elapsed)];
    state.re = state.target + offset * keepRe - im * keepIm;
    state.im = offset * keepIm + im * keepRe;
  }
  for (let index = 0, next = 0; index < count; index++) {
    const time = startTime + index * sampleInterval;
    for (; next < changes.length && changes[next]!.time <= time; next++) {
      advanceTo(changes[next]!.time);
      state.target = changes[next]!.level;
    }
    advanceTo(time);
    const phase = 2 * Math.PI * ((carrierHz * time) % 1);
    field[index] = carrierHz ? state.re * Math.cos(phase) - state.im * Math.sin(phase) : Math.hypot(state.re, state.im);
  }
  return field;
}
