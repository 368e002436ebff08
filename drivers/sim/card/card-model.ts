// How the simulated card is built, and the ways in which it can be built badly.

import type { AntennaDimension } from '../../../core/bench/card-roles.ts';
import { periods } from '../../../core/iso14443/constants.ts';
import type { TypeBFraming } from '../../../core/iso14443/line-code.ts';
import type { CardParameters } from '../../../core/iso14443/parameters.ts';
import { subcarrierPeriods } from '../../../core/iso14443/transmission.ts';
import { type Fault, type Faults, faultsOfSlips } from '../fault.ts';

/** Mistakes of logic. Each is a fault of the same name. */
const SLIPS = {
  'wakes-from-halt': 'REQA or REQB wakes it from HALT',
  'stays-ready': 'A frame that it cannot use leaves it in READY',
  'ignores-uid-bits': 'It answers ANTICOLLISION whatever the bits of the last, partial byte',
  'answers-second-rats': 'It answers RATS again after its ATS',
  'answers-late-pps': 'It takes a PPS at any time',
  'hides-bit-rates': 'Its ATS or ATQB offers fewer bit rates than the applicant declares',
  'ignores-fsd': 'It sends frames of up to 256 bytes, whatever the reader can take',
  'ignores-afi': 'It answers requests for any application family',
  'always-first-slot': 'It always answers in the first time slot',
  'answers-every-slot': 'It answers every Slot-MARKER',
  'ignores-pupi': 'It takes an ATTRIB that is meant for another card',
  'never-resends': 'It does not send its last block again when asked to',
  'acknowledges-with-old-number': 'It acknowledges a chained block with the wrong block number',
  'skips-ahead-in-chain': 'Asked for a block of its chain again, it sends the next one',
  'deselects-to-idle': 'S(DESELECT) takes it to IDLE, not to HALT',
  'forgets-wtx': 'It drops its command when it has to repeat S(WTX)',
  'ignores-crc': 'It takes blocks with a wrong CRC',
  'ignores-cid': 'It answers blocks that bear another card’s CID',
  'no-type-lock': 'Having answered one type, it still answers the other',
  'minds-rfu-bits': 'It drops REQB and ATTRIB that have an RFU bit set',
  'refuses-rfu-frame-size': 'It refuses the frame size codes D to F',
  'overlooks-cid-bits': 'It takes blocks with b6 or b5 of the CID byte set',
} as const;

const PASSPORT_SLIPS = {
  'altered-portrait': 'One bit of DG2 differs from what was signed',
  'forged-sod': 'EF.SOD was signed with a key other than its certificate’s',
  cloned: 'It lacks the private key that belongs to DG15',
  'other-mrz': 'A mishap: the MRZ in the ICS is that of another document',
  'pulled-away': 'A mishap: it is taken off the reader in the middle of a reading',
} as const;
export type Slip = keyof typeof SLIPS | keyof typeof PASSPORT_SLIPS;

export interface CardModel extends Partial<Record<Slip, true>> {
  /** Choices that ISO/IEC 14443 leaves to the maker. */
  protocol: Omit<CardParameters, 'rateCapability'>;
  hasTimeSlots: boolean;
  /** How often it asks for more time over a slow command. */
  extensions: number;
  antennaMm: Record<AntennaDimension, number>;
  /** The resonance, as a multiple of the one that it was designed for. */
  tuning: number;
  /** A discharge of this many volts destroys the chip, or flips a bit of its memory. */
  esdDestroysVolts: number;
  esdUpsetsVolts: number;
  /** A minute in such a field destroys it. */
  burnsAtAPerM: number;
  /** The weakest field in which it works at 23 °C, and how much more it needs for each kelvin below that. */
  thresholdAPerM: number;
  thresholdPerKelvin: number;
  /** Sideband amplitude at 1 A/m and 23 °C, and the share of it that each kelvin above that costs. */
  sidebandVolts: number;
  sidebandLossPerKelvin: number;
  /** The sidebands fall with this power of the field, as the chip's shunt regulator damps its antenna. */
  sidebandFall: number;
  /** What its demodulator needs: the most carrier left in a pause at 106 kbit/s, and the least Type B index. */
  mostResidual: number;
  leastIndex: number;
  mostEgtEtu: number;
  /** Seconds, as are the following. */
  startUp: number;
  /** How long a frame of the other type leaves it deaf. */
  upsetByOtherType: number;
  fdtOffset: number;
  tr0: number;
  tr1: number;
  /** How long it is deaf after the end of its own Type B frame. */
  turnAround: number;
  framing: TypeBFraming;
  subcarrierOffEtu: number;
}

export const SOUND_CARD: CardModel = {
  protocol: { fsci: 8, fwi: 7, sfgi: 0, cidSupported: true, nadSupported: false },
  hasTimeSlots: true,
  extensions: 1,
  antennaMm: { outerLength: 78, outerWidth: 46, innerLength: 70, innerWidth: 38, innerRadius: 4 },
  tuning: 1,
  esdDestroysVolts: 9000,
  esdUpsetsVolts: 8000,
  burnsAtAPerM: 15,
  thresholdAPerM: 1.1,
  thresholdPerKelvin: 0.004,
  sidebandVolts: 0.034,
  sidebandLossPerKelvin: 0.003,
  sidebandFall: 0.9,
  mostResidual: 0.2,
  leastIndex: 0.06,
  mostEgtEtu: 8,
  startUp: 2e-3,
  upsetByOtherType: 1e-3,
  fdtOffset: periods(2),
  tr0: subcarrierPeriods(100),
  tr1: subcarrierPeriods(120),
  turnAround: 10e-6,
  framing: { sofLowEtu: 10.5, sofHighEtu: 2.5, egtEtu: 0.5, eofEtu: 10.5 },
  subcarrierOffEtu: 0.5,
};

/** A later chip, whose regulator leaves it more load modulation in a strong field. */
export const SOUND_PLAIN_CARD: CardModel = { ...SOUND_CARD, sidebandFall: 0.6 };

const fault = (description: string, changes: Partial<CardModel>): Fault<CardModel> => ({ description, changes });
const { antennaMm, framing } = SOUND_CARD;

export const CARD_FAULTS: Faults<CardModel> = {
  'large-antenna': fault('Its antenna is 83 mm long', { antennaMm: { ...antennaMm, outerLength: 83 } }),
  'round-antenna': fault('Its antenna’s inner corners have a radius of 15 mm', {
    antennaMm: { ...antennaMm, innerRadius: 15 },
  }),
  'dies-of-esd': fault('A discharge of 4 kV destroys it', { esdDestroysVolts: 4000 }),
  'burns-in-field': fault('A field of 11 A/m destroys it', { burnsAtAPerM: 11 }),
  'weak-modulation': fault('Its load modulation is a third too weak', { sidebandVolts: 0.023 }),
  'weak-modulation-when-hot': fault('Its load modulation fades with heat', { sidebandLossPerKelvin: 0.014 }),
  'needs-strong-field': fault('It needs 1.8 A/m', { thresholdAPerM: 1.8 }),
  'deaf-when-cold': fault('It needs much more field in the cold', { thresholdPerKelvin: 0.02 }),
  'needs-deep-modulation': fault('It needs a complete pause, or a Type B index of 10 %', {
    mostResidual: 0.02,
    leastIndex: 0.1,
  }),
  detuned: fault('It resonates a fifth higher than designed', { tuning: 1.2 }),
  'slow-start': fault('It needs 10.5 ms to start', { startUp: 10.5e-3 }),
  'upset-by-other-type': fault('A request of the other type leaves it deaf for 20 ms', { upsetByOtherType: 20e-3 }),
  'late-answer': fault('Its Type A answers come 0.6 µs late', { fdtOffset: 0.6e-6 }),
  'early-answer': fault('Its Type A answers come two carrier periods early', { fdtOffset: periods(-2) }),
  'long-sof': fault('Its SOF is low for 11.25 etu', { framing: { ...framing, sofLowEtu: 11.25 } }),
  'short-eof': fault('Its EOF lasts 9.75 etu', { framing: { ...framing, eofEtu: 9.75 } }),
  'long-egt': fault('It leaves 2.5 etu between characters', { framing: { ...framing, egtEtu: 2.5 } }),
  'needs-short-egt': fault('It loses a frame with more than 5 etu between characters', { mostEgtEtu: 5 }),
  'short-tr0': fault('Its subcarrier starts after 60/fs', { tr0: subcarrierPeriods(60) }),
  'long-tr1': fault('Its SOF follows 210/fs of subcarrier', { tr1: subcarrierPeriods(210) }),
  'lingering-subcarrier': fault('Its subcarrier stays on for 2.5 etu after EOF', { subcarrierOffEtu: 2.5 }),
  'slow-turn-around': fault('It is deaf for 100 µs after its own Type B frame', { turnAround: 100e-6 }),
  ...faultsOfSlips(SLIPS),
};

export const PASSPORT_FAULTS: Faults<CardModel> = {
  ...CARD_FAULTS,
  'upset-by-esd': fault('A discharge of 4 kV flips a bit of its memory', { esdUpsetsVolts: 4000 }),
  ...faultsOfSlips(PASSPORT_SLIPS),
};
