// The reader's transmitter: a keyed drive, filtered by the antenna's resonance.
import { type BitRate, type CardType, etuOf, periods } from '../../../core/iso14443/constants.ts';
import { type TypeBFraming, typeAPauses, typeBLows } from '../../../core/iso14443/line-code.ts';
import {
  type Antenna,
  antennaField as fieldOf,
  type Keying,
  keyed,
  type TimeBase,
} from '../../../core/iso14443/synthesis.ts';
import type { Faults } from '../fault.ts';

export interface ModulatorModel extends Antenna, TypeBFraming {
  /** How long the drive is off for a Type A pause at 106 kbit/s, in carrier periods. */
  pausePeriods: number;
  /** The share of the drive that it leaves on in a pause at 848 kbit/s. */
  driveLeftAt848: number;
  modulationIndex: number;
  /** How late each rising edge of Type B is. */
  riseLagEtu: number;
}

export const SOUND_MODULATOR: ModulatorModel = {
  q: 9,
  detuningHz: 60e3,
  pausePeriods: 36,
  driveLeftAt848: 0,
  modulationIndex: 0.12,
  sofLowEtu: 10.5,
  sofHighEtu: 2.5,
  egtEtu: 2,
  eofEtu: 10.5,
  riseLagEtu: 0,
};

/** Built for the editions since 2010: more damped, and with a shallow pause at 848 kbit/s. */
export const LATER_MODULATOR: ModulatorModel = { ...SOUND_MODULATOR, q: 6, driveLeftAt848: 0.35 };

export const MODULATOR_FAULTS: Faults<ModulatorModel> = {
  'long-pause': { description: 'The Type A pause lasts too long', changes: { pausePeriods: 44 } },
  ringing: { description: 'A detuned antenna rings after each edge', changes: { q: 14, detuningHz: 1.1e6 } },
  'slow-edges': { description: 'The antenna’s Q is too high', changes: { q: 22 } },
  'shallow-b-modulation': { description: 'Type B modulation is too shallow', changes: { modulationIndex: 0.085 } },
  'deep-b-modulation': { description: 'Type B modulation is too deep', changes: { modulationIndex: 0.16 } },
  'late-rising-edges': {
    description: 'The rising edges of Type B miss their bit boundaries',
    changes: { riseLagEtu: 0.2 },
  },
  'long-sof': { description: 'The low part of the SOF lasts too long', changes: { sofLowEtu: 11.3 } },
  'short-sof-high': { description: 'The high part of the SOF is too short', changes: { sofHighEtu: 1.7 } },
  'long-eof': { description: 'The EOF lasts too long', changes: { eofEtu: 11.3 } },
  'long-egt': { description: 'The extra guard time is too long', changes: { egtEtu: 6.5 } },
  'short-egt': { description: 'The extra guard time is half an etu', changes: { egtEtu: 0.5 } },
};

/** The reader damps its antenna for the higher bit rates, whose pauses would otherwise not reach their depth. */
const SHARE_OF_Q: Record<BitRate, number> = { 106: 1, 212: 0.8, 424: 0.55, 848: 0.33 };

export interface Drive {
  keying: readonly Keying[];
  bitRate: BitRate;
}

export const PLAIN_CARRIER: Drive = { keying: [], bitRate: 106 };

export function driveFor(
  model: ModulatorModel,
  type: CardType,
  bitRate: BitRate,
  bytes: Uint8Array,
  lastByteBits = 8,
): Drive {
  if (type === 'B') {
    const lows = typeBLows(bytes, bitRate, model).map(({ start, end }) => ({
      start,
      end: end + model.riseLagEtu * etuOf(bitRate),
    }));
    return { keying: keyed(lows, (1 - model.modulationIndex) / (1 + model.modulationIndex)), bitRate };
  }
  const width = periods((model.pausePeriods * 106) / bitRate);
  const level = bitRate === 848 ? model.driveLeftAt848 : 0;
  const keying = typeAPauses(bytes, bitRate, lastByteBits).map((start) => ({ start, end: start + width, level }));
  return { keying, bitRate };
}

/** The field, with amplitude 1 when unmodulated. */
export function antennaField(model: ModulatorModel, { keying, bitRate }: Drive, timeBase: TimeBase): Float32Array {
  return fieldOf({ ...model, q: model.q * SHARE_OF_Q[bitRate] }, keying, timeBase);
}
