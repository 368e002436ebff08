// The analogue tests of any reader, with Reference PICCs 1 to 3 (ISO/IEC 10373-6:2011, 7.1). The tunings are recalled.

import { InputError } from '../../../core/errors.ts';
import { type EvidenceSet, evidenceOf } from '../../../core/evidence.ts';
import type { Position } from '../../../core/fixture/fixture.ts';
import type { CardType } from '../../../core/iso14443/constants.ts';
import { type Context, type Limit, limitFor } from '../../../core/judging/limit.ts';
import { conditionReading } from '../../../core/plan/conditions.ts';
import type { Ics } from '../../../core/plan/ics.ts';
import type { LabData } from '../../../core/plan/lab-data.ts';
import type { Procedure, Step, TestCase } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import { H_MAX, H_MIN, LOAD_VOLTS, type PiccClass } from '../classes.ts';
import { loadedInPlace, loading, MODULATION, tunedTo } from '../reference-picc.ts';
import { dcVoltage, type FieldEnd } from './field-strength.ts';
import { EMULATION, type ReaderProfile, type ReaderSetting } from './reader-test.ts';
import { reception } from './reception.ts';
import { waveformAt } from './waveforms.ts';

export const CARRIER_TUNING_HZ = 13.56e6;
const HMAX_TUNING = { resonanceHz: 19e6, volts: 3 };
const WAVEFORM_TUNING_HZ = 16.5e6;
const RECEPTION_TUNINGS_HZ = [CARRIER_TUNING_HZ, 15e6];
/** Of the weakest load modulation that the reader must receive. It leaves room for setting Rmod by hand. */
const AIM = 0.985;

/** One Reference PICC in one position. */
export interface Placement {
  picc: PiccClass;
  position: Position;
}

export type PlacedWork = Omit<Step, 'sample'>;

export interface PlacedTest extends Pick<TestCase, 'title' | 'description' | 'basis' | 'needs' | 'faults'> {
  procedures(reader: ReaderProfile, placement: Placement, limits: readonly Limit[]): PlacedWork[];
}

export interface PlacedSetting<Declarations, Values> extends Omit<ReaderSetting<Declarations, Values>, 'pointsOf'> {
  pointsOf(ics: Ics<Declarations>, lab: LabData<Values>): (Omit<Step, keyof Procedure> & Placement)[];
}

/** As `readerCase`, for a test that depends on the Reference PICC and on where it lies. */
export function placedCase<Declarations, Values>(
  { procedures, ...test }: PlacedTest,
  citation: Pick<TestCase, 'id' | 'clauses'>,
  { profileOf, pointsOf, needs }: PlacedSetting<Declarations, Values>,
): TestCase<Declarations, Values> {
  return {
    ...test,
    ...citation,
    needs: [...needs, { role: 'referencePicc' }, ...test.needs],
    steps: (ics, lab) =>
      pointsOf(ics, lab).flatMap(({ picc, ...point }) =>
        procedures(profileOf(ics), { picc, position: point.position }, lab.limits).map((work) => ({
          ...work,
          ...point,
          key: `picc${picc}-${work.key}`,
          label: `Reference PICC ${picc}, ${work.label}`,
        })),
      ),
  };
}

function fieldAgainst(end: FieldEnd, picc: PiccClass, resonanceHz: number, field: number, volts: number): PlacedWork {
  return {
    key: `${end}-${volts}`,
    label: `${end} of ${formatValue(field, 'A/m')} at ${formatValue(volts, 'V')}`,
    setup: { ...tunedTo(resonanceHz, picc), calibration: loading(field, volts) },
    ...dcVoltage(end, volts),
  };
}

export function leastField(picc: PiccClass, fieldAPerM = H_MIN, volts = LOAD_VOLTS[picc]): PlacedWork {
  return fieldAgainst('Hmin', picc, CARRIER_TUNING_HZ, fieldAPerM, volts);
}

export function greatestField(picc: PiccClass): PlacedWork {
  return fieldAgainst('Hmax', picc, HMAX_TUNING.resonanceHz, H_MAX[picc], HMAX_TUNING.volts);
}

export const fieldStrength: PlacedTest = {
  title: 'Field strength',
  description:
    'A Reference PICC tuned to 13.56 MHz and set to show its load voltage at 1.5 A/m must show at least that. One tuned to 19 MHz and set to show 3 V at 7.5 A/m (8.5 A/m for classes 2 and 3) must show no more.',
  basis: 'reconstructed',
  needs: [{ role: 'hostLink' }, { role: 'meter' }],
  faults: ['weak-field', 'strong-field'],
  procedures: (_, { picc }) => [leastField(picc), greatestField(picc)],
};

export function waveform(type: CardType): PlacedTest {
  return {
    title: `Modulation index and waveform, Type ${type}`,
    description:
      'The field is loaded by a Reference PICC tuned to 16.5 MHz and set to its load voltage where it lies. At each declared bit rate, every recorded edge must keep the times, depth and overshoot of ISO/IEC 14443-2.',
    basis: 'reconstructed',
    needs: [{ role: 'hostLink' }, { role: 'scope' }],
    faults: type === 'A' ? ['long-pause', 'ringing', 'slow-edges'] : ['deep-b-modulation', 'ringing'],
    procedures: ({ bitRates }, { picc }) =>
      bitRates.map((bitRate) => ({
        ...waveformAt(type, bitRate, type === 'B' || bitRate === 106 ? ['pcd.edgeSkew'] : []),
        setup: tunedTo(WAVEFORM_TUNING_HZ, picc),
        adjustment: loadedInPlace(LOAD_VOLTS[picc]),
      })),
  };
}

/** Its limit is what a reader must receive. A stronger signal would prove nothing. */
export const WEAKEST_RECEIVED = {
  name: 'referencePicc.weakestReceived',
  label: 'Load modulation offered to the reader',
  unit: 'V peak',
} as const;

/** Rmod is set in the field that loads the Reference PICC as the reader's does in this position. */
function modulatingInPlace({ picc, position }: Placement, limits: readonly Limit[]): Procedure {
  const volts = LOAD_VOLTS[picc];
  const load = loadedInPlace(volts);
  function targetIn(evidence: EvidenceSet): { context: Context; peakVolts: number } {
    const field = evidenceOf(evidence, 'equalField', 'reading').value;
    const context = { piccClass: picc, field, 'H^-0.5': field ** -0.5 };
    const { max } = limitFor(limits, WEAKEST_RECEIVED.name, context) ?? {};
    if (!max) throw new InputError('The limit of the load modulation that a reader must receive has no upper bound.');
    return { context, peakVolts: AIM * max };
  }
  return {
    key: `modulating-${volts}`,
    label: 'Setting the weakest load modulation for this position',
    async gather(bench, signal) {
      const { referencePicc, positioner } = bench;
      const loaded = await load.gather(bench, signal);
      const equalField = await referencePicc.findField({ volts }, signal);
      const target = { peakVolts: targetIn({ equalField }).peakVolts, assemblyFieldAPerM: equalField.value };
      const setModulation = await referencePicc.adjustModulation(target, signal);
      await positioner.moveTo(position, signal);
      return { ...loaded, equalField, setModulation };
    },
    measure(evidence) {
      const { context, peakVolts } = targetIn(evidence);
      const { value } = evidenceOf(evidence, 'setModulation', 'reading');
      return {
        measurements: [
          ...load.measure(evidence).measurements,
          { ...WEAKEST_RECEIVED, use: 'condition', instances: [{ value, context }] },
          conditionReading(MODULATION, evidence, 'setModulation', peakVolts),
        ],
      };
    },
  };
}

export const loadModulationReception: PlacedTest = {
  title: 'Load modulation reception',
  description:
    'A Reference PICC, tuned to 13.56 and to 15 MHz, is set to its load voltage in the position. In the test PCD assembly, at the field that gives the same voltage, it is set to the weakest load modulation that a reader must receive. Back in the position, the reader must receive it as Type A and as Type B, at every bit rate.',
  basis: 'reconstructed',
  needs: EMULATION,
  faults: ['deaf-receiver'],
  procedures: (reader, placement, limits) =>
    RECEPTION_TUNINGS_HZ.map((resonanceHz) => ({
      ...reception(reader),
      key: String(resonanceHz),
      label: formatValue(resonanceHz, 'Hz'),
      setup: tunedTo(resonanceHz, placement.picc),
      adjustment: modulatingInPlace(placement, limits),
    })),
};
