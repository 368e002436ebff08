// 6.1: the tests of ISO/IEC 10373-6, with the changes for public transport.
import { type Limit, limitFor } from '../../../core/judging/limit.ts';
import type { Measurement } from '../../../core/judging/measurement.ts';
import { awaitingLabReason } from '../../../core/plan/lab-data.ts';
import { labDefined } from '../../../core/plan/lab-defined.ts';
import { H_MIN } from '../../shared/classes.ts';
import { READER_PROTOCOL_TESTS, READER_TESTS_OF_THE_LAB } from '../../shared/reader/base.ts';
import * as rf from '../../shared/reader/rf-tests.ts';
import { cen } from '../../shared/transit.ts';
import { everyPair, isIfm, isInRangeB, type Pair } from '../positions.ts';
import { atA1, atPositions, type Coverage, type TransitCase } from '../setting.ts';

export const RANGE_B_FIELD = { name: 'pcd.rangeBField', label: 'Least field in range B', unit: 'A/m' } as const;
const BOTH_LOAD_VOLTS = [4.5, 6];
const clauses = [cen('6.1'), cen('5.3')];

/** The limit is the field at which the Reference PICC is calibrated. As a condition, it is traced to the lab's ruling. */
function leastFieldInRangeB(limits: readonly Limit[]): rf.PlacedWork {
  const { min, status } = limitFor(limits, RANGE_B_FIELD.name) ?? {};
  const work = rf.leastField(3, min);
  if (!min) {
    const reason = awaitingLabReason('the minimum field strength of range B', 'Limits');
    return { ...work, label: 'least field of range B', unperformed: { verdict: 'blocked', reason } };
  }
  const setting: Measurement = { ...RANGE_B_FIELD, use: 'condition', instances: [{ value: min }] };
  return {
    ...work,
    label: `range B, ${status === 'example' ? work.label.replace('A/m', 'A/m (example)') : work.label}`,
    measure: (evidence) => ({ measurements: [...work.measure(evidence).measurements, setting] }),
  };
}

const fieldStrength: rf.PlacedTest = {
  ...rf.fieldStrength,
  description: `${rf.fieldStrength.description} Reference PICC 1 is tried at 4.5 V and at 6 V. In range B, its minimum field strength takes the place of 1.5 A/m.`,
  faults: [...rf.fieldStrength.faults, 'short-reach'],
  procedures(_, { picc, position }, limits) {
    const least = isInRangeB(position.point)
      ? [leastFieldInRangeB(limits)]
      : picc === 1
        ? BOTH_LOAD_VOLTS.map((volts) => rf.leastField(picc, H_MIN, volts))
        : [rf.leastField(picc)];
    return [...least, rf.greatestField(picc)];
  },
};

const everywhere: Coverage = (ics) => ({ room: everyPair(ics), extremes: everyPair(ics) });

const ofWaveforms: Coverage = (ics) => {
  const pairs: Pair[] = [
    [1, 'A1'],
    [2, 'A1'],
    [3, isIfm(ics) ? 'B1' : 'A1'],
  ];
  return { room: pairs, extremes: pairs };
};

const ofReception: Coverage = (ics) => ({
  room: everyPair(ics),
  extremes: [
    [1, 'A2'],
    [3, isIfm(ics) ? 'B2' : 'A2'],
  ],
});

function ofTheLab(test: keyof typeof READER_TESTS_OF_THE_LAB, conditions = ''): TransitCase {
  const { description, ...about } = READER_TESTS_OF_THE_LAB[test];
  return labDefined({ ...about, description: `${description} ${conditions}`.trim(), clauses: [cen('6.1')] });
}

export const BASE_CASES: readonly TransitCase[] = [
  atPositions(fieldStrength, { id: 'PCD.FIELD', clauses }, everywhere),
  atPositions(rf.waveform('A'), { id: 'PCD.WAVE-A', clauses }, ofWaveforms),
  atPositions(rf.waveform('B'), { id: 'PCD.WAVE-B', clauses }, ofWaveforms),
  atPositions(rf.loadModulationReception, { id: 'PCD.RECEPTION', clauses }, ofReception),
  ...READER_PROTOCOL_TESTS.map(({ id, clause, test }) => atA1(test, { id, clauses: [cen('6.1'), clause] })),
  ofTheLab('alternatingField', 'Only Reference PICC 1 is used.'),
  ofTheLab('emdImmunity', 'Reference PICC 1 is used, in positions A1 and A2.'),
  ofTheLab('emdRecovery'),
];
