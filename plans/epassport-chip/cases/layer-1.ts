// L.3: the antenna's size, and the two stresses.
import type { Step } from '../../../core/plan/plan.ts';
import { class1Antenna } from '../../shared/card/antenna.ts';
import { FIELD_NEEDS } from '../../shared/card/field.ts';
import { alternatingField, discharges, gridOver, type Stress } from '../../shared/card/stresses.ts';
import { ROOM_TEMPERATURE } from '../../shared/temperatures.ts';
import { functionCheck, ON_THE_READER } from '../function-check.ts';
import type { ChipIcs } from '../ics.ts';
import { type ChipCase, clause, HANDLING, onThreeSamples, PHASE } from '../samples.ts';

const ESD_VOLTS = 6000;
const FIRST = { temperature: ROOM_TEMPERATURE, phase: PHASE.stress };
const CHECKED =
  'The function check of L.8.1.1 comes before and after, over the APDU reader. The chip must still work, and every file must be as it was.';

/** Stress and check are one step, so that no check can stand for a stress that came after it. */
function stressSteps(ics: ChipIcs, stresses: readonly Stress[]): Step[] {
  return onThreeSamples(ics, (sample) => {
    const common = { ...FIRST, sample, station: ON_THE_READER };
    const before: Step = {
      ...common,
      key: 'before',
      label: 'Reading before the stress',
      ...functionCheck(ics, sample),
    };
    const check = functionCheck(ics, sample, true);
    const checked = (stress: Stress): Step => ({
      ...stress,
      ...common,
      recalls: before,
      async gather(bench, signal) {
        await bench.positioner.mount(sample, signal, stress.station);
        const applied = await stress.gather(bench, signal);
        await bench.positioner.mount(sample, signal, ON_THE_READER);
        return { ...applied, ...(await check.gather(bench, signal)) };
      },
      measure(evidence) {
        const findings = check.measure(evidence);
        return { ...findings, measurements: [...stress.measure(evidence).measurements, ...findings.measurements] };
      },
    });
    return [before, ...stresses.map(checked)];
  });
}

export const LAYER_1: readonly ChipCase[] = [
  {
    ...clause('L.3.1', 'Class 1 verification'),
    description:
      'The antenna must lie within 81 mm × 49 mm, and outside a concentric 64 mm × 34 mm with corners of radius 3 mm.',
    basis: 'standard',
    needs: [...HANDLING, { role: 'gauge' }],
    faults: ['large-antenna', 'round-antenna'],
    notApplicable: ({ declarations }) => (declarations.antenna.class1 ? undefined : 'The ICS does not claim Class 1.'),
    steps: (ics) =>
      onThreeSamples(ics, (sample) => [
        { ...class1Antenna, ...FIRST, sample, station: 'where its antenna can be measured' },
      ]),
  },
  {
    ...clause('L.3.2', 'Static electricity (ESD)'),
    description: `Each of 20 zones, or each point of a 1 cm mesh on a document that is not ID-1, gets a discharge of +6 kV, and then one of −6 kV. ${CHECKED}`,
    basis: 'reconstructed',
    needs: [...HANDLING, { role: 'cardLink' }, { role: 'esdSimulator' }],
    faults: ['dies-of-esd', 'upset-by-esd'],
    steps: (ics) =>
      stressSteps(
        ics,
        [ESD_VOLTS, -ESD_VOLTS].map((volts) => discharges(gridOver(ics.declarations.document), volts)),
      ),
  },
  {
    ...clause('L.3.3', 'Alternating magnetic field'),
    description: `The sample lies in 10 A/m for 5 minutes, then in cycles of 5 s without field and 25 s at 12 A/m for 5 more. ${CHECKED}`,
    basis: 'reconstructed',
    needs: [...HANDLING, { role: 'cardLink' }, ...FIELD_NEEDS],
    faults: ['burns-in-field'],
    steps: (ics) => stressSteps(ics, [alternatingField(10, 12)]),
  },
];
