// The reader's transmitter: a keyed drive, filtered by the antenna's resonance.
import { type BitRate, CARRIER_HZ, type CardType, periods } from '../../../core/iso14443/constants.ts';
import { type Interval, typeAPauses, typeBLows } from '../../../core/iso14443/line-code.ts';
import type { Faults } from '../fault.ts';

export interface ModulatorModel {
  /** Loaded Q of the antenna. Its envelope settles with the time constant Q / (π·fc). */
  q: number;
  /** Distance of the antenna's resonance from the carrier. It makes the envelope ring. */
  detuningHz: number;
  /** How long the drive is off for a Type A pause at 106 kbit/s, in carrier periods. */
  pausePeriods: number;
  modulationIndex: number;
}

export const SOUND_MODULATOR: ModulatorModel = { q: 9, detuningHz: 60e3, pausePeriods: 34, modulationIndex: 0.12 };

export const MODULATOR_FAULTS: Faults<ModulatorModel> = {
  'long-pause': { description: 'The Type A pause lasts too long', changes: { pausePeriods: 44 } },
  ringing: { description: 'A detuned antenna rings after each edge', changes: { q: 14, detuningHz: 1.1e6 } },
  'slow-edges': { description: 'The antenna’s Q is too high', changes: { q: 22 } },
  'shallow-b-modulation': { description: 'Type B modulation is too shallow', changes: { modulationIndex: 0.085 } },
};

/** The drive is 1, except that it is `level` during each interval. */
export interface Drive {
  intervals: readonly Interval[];
  level: number;
}

export const PLAIN_CARRIER: Drive = { intervals: [], level: 1 };

export function driveFor(
  model: ModulatorModel,
  type: CardType,
  bitRate: BitRate,
  bytes: Uint8Array,
  lastByteBits = 8,
): Drive {
  if (type === 'B') {
    const level = (1 - model.modulationIndex) / (1 + model.modulationIndex);
    return {
      intervals: typeBLows(bytes, bitRate, { sofLowEtu: 10.5, sofHighEtu: 2.5, egtEtu: 2, eofEtu: 10.5 }),
      level,
    };
  }
  const width = periods((model.pausePeriods * 106) / bitRate);
  return {
    intervals: typeAPauses(bytes, bitRate, lastByteBits).map((start) => ({ start, end: start + width })),
    level: 0,
  };
}

export interface TimeBase {
  startTime: number;
  sampleInterval: number;
  count: number;
}

/** The field, with amplitude 1 when unmodulated. The complex envelope follows y' = (drive − y)(1/τ + jΔω). */
export function antennaField(
  model: ModulatorModel,
  drive: Drive,
  { startTime, sampleInterval, count }: TimeBase,
): Float32Array {
  const decay = Math.exp((-sampleInterval * Math.PI * CARRIER_HZ) / model.q);
  const turn = 2 * Math.PI * model.detuningHz * sampleInterval;
  const [keepRe, keepIm] = [decay * Math.cos(turn), -decay * Math.sin(turn)];
  const field = new Float32Array(count);
  let [re, im, next] = [1, 0, 0];
  for (let index = 0; index < count; index++) {
    const time = startTime + index * sampleInterval;
    while (time >= (drive.intervals[next]?.end ?? Infinity)) next++;
    const target = time >= (drive.intervals[next]?.start ?? Infinity) ? drive.level : 1;
    const offset = re - target;
    re = target + offset * keepRe - im * keepIm;
    im = offset * keepIm + im * keepRe;
    const phase = 2 * Math.PI * CARRIER_HZ * time;
    field[index] = re * Math.cos(phase) - im * Math.sin(phase);
  }
  return field;
}
