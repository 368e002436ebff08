// The field of the test PCD assembly, as its calibration coil shows it.
import { analyseWaveform } from '../../../core/analysis/analyse-waveform.ts';
import { LEAST_CARRIER_RATE_HZ } from '../../../core/analysis/envelope-of.ts';
import { pick } from '../../../core/analysis/quantities.ts';
import type { Need } from '../../../core/bench/bench.ts';
import type { Roles } from '../../../core/bench/roles.ts';
import { InstrumentError } from '../../../core/errors.ts';
import { type Capture, type EvidenceSet, evidenceOf } from '../../../core/evidence.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';

export const IN_ASSEMBLY = 'in the test PCD assembly';
export const FIELD_NEEDS: readonly Need[] = [{ role: 'fieldGenerator' }, { role: 'scope' }];
export const LEVELLED_FIELD = { name: 'assembly.field', label: 'Field strength', unit: 'A/m' } as const;
export const WORKING_FIELD = { ...LEVELLED_FIELD, name: 'assembly.workingField' } as const;

const CLOSE_ENOUGH = 0.005;
const MAX_ROUNDS = 6;
/** The loop asks for no more than this multiple of the target, so that a loose probe cannot make it burn the sample. */
const MOST_CORRECTION = 1.5;
const RECORD = {
  subject: 'the calibration coil’s unmodulated voltage',
  probe: 'calibration-coil',
  minSampleRateHz: LEAST_CARRIER_RATE_HZ,
  duration: 10e-6,
  steady: true,
} as const;

export function fieldIn({ waveform }: Capture): Instance {
  const analysis = analyseWaveform(waveform, { coil: 1 });
  return (
    pick(analysis, ['pcd.field'])[0]?.instances[0] ?? { value: Number.NaN, doubt: 'the record shows no steady carrier' }
  );
}

/** Corrects the generator until the coil shows the target, with the sample in place. Returns the last record. */
export async function level(
  { fieldGenerator, scope }: Roles,
  targetAPerM: number,
  signal: AbortSignal,
): Promise<Capture> {
  let nominal = targetAPerM;
  for (let round = 1; ; round++) {
    await fieldGenerator.setLevel(nominal, signal);
    const capture = await scope.capture(RECORD, signal);
    const { value, doubt } = fieldIn(capture);
    if (doubt) throw new InstrumentError(`The field cannot be levelled: ${doubt}. Check the calibration coil’s probe.`);
    if (Math.abs(value / targetAPerM - 1) <= CLOSE_ENOUGH || round === MAX_ROUNDS) return capture;
    nominal *= targetAPerM / value;
    if (!(nominal <= MOST_CORRECTION * targetAPerM)) {
      const [shown, wanted] = [value, targetAPerM].map((each) => formatValue(each, 'A/m'));
      throw new InstrumentError(
        `The calibration coil shows ${shown} for ${wanted}. Check its probe and the amplifier.`,
      );
    }
  }
}

export function levelMeasurement(evidence: EvidenceSet, name: string, nominal: number): Measurement {
  return {
    ...LEVELLED_FIELD,
    use: 'condition',
    instances: [{ ...fieldIn(evidenceOf(evidence, name, 'capture')), context: { nominal } }],
  };
}

/** A step's `adjustment`. Its record is named `field`. */
export function levelledTo(fieldAPerM: number): Procedure {
  return {
    key: `levelled-${fieldAPerM}`,
    label: `Levelling the field to ${formatValue(fieldAPerM, 'A/m')}`,
    gather: async (bench, signal) => ({ field: await level(bench, fieldAPerM, signal) }),
    measure: (evidence) => ({ measurements: [levelMeasurement(evidence, 'field', fieldAPerM)] }),
  };
}

/** For tests that may use any field in the operating range: it is measured once, and not corrected. */
export function workingField(aboutAPerM: number): Procedure {
  return {
    key: `about-${aboutAPerM}`,
    label: `Setting a field of about ${formatValue(aboutAPerM, 'A/m')}`,
    async gather({ fieldGenerator, scope }, signal) {
      await fieldGenerator.setLevel(aboutAPerM, signal);
      return { field: await scope.capture(RECORD, signal) };
    },
    measure: (evidence) => ({
      measurements: [
        { ...WORKING_FIELD, use: 'condition', instances: [fieldIn(evidenceOf(evidence, 'field', 'capture'))] },
      ],
    }),
  };
}
