// The two stresses, each followed by a transaction.

import { BASE_RATES } from '../../../core/iso14443/parameters.ts';
import type { Step, TestCase } from '../../../core/plan/plan.ts';
import { H_MAX } from '../classes.ts';
import { ROOM_TEMPERATURE } from '../temperatures.ts';
import { CARD_HANDLING, type CardSetting, WORKING_A_PER_M } from './card-case.ts';
import type { CardUnderTest } from './card-test.ts';
import { IN_ASSEMBLY, workingField } from './field.ts';
import { type CardFields, plainCardsOf } from './plain-card.ts';
import { TESTER } from './procedure.ts';
import { repeatedSequence } from './reception.ts';
import { alternatingField, discharges, gridOver, type Stress } from './stresses.ts';

const ESD_VOLTS = 6000;
/** A stress may destroy the sample, so all else comes first. */
const LAST = 1;

/** Stress and check are one step, so that no check can stand for a stress that came after it. */
function stressCase<Declarations>(
  about: Pick<TestCase, 'id' | 'title' | 'description' | 'needs' | 'faults'>,
  stressesOf: (declared: CardFields) => Stress[],
  { cardOf, station, clauses }: CardSetting<Declarations>,
): TestCase<Declarations> {
  function checked(stress: Stress, card: CardUnderTest, sample: string): Step {
    const field = workingField(WORKING_A_PER_M);
    const check = repeatedSequence(card, { name: 'check', rates: BASE_RATES, repeats: 1 });
    return {
      ...stress,
      ...{ sample, station, temperature: ROOM_TEMPERATURE, phase: LAST, adjustment: field, needs: check.needs },
      async gather(bench, signal) {
        const isElsewhere = stress.station !== IN_ASSEMBLY;
        if (isElsewhere) await bench.positioner.mount(sample, signal, stress.station);
        const applied = await stress.gather(bench, signal);
        if (isElsewhere) await bench.positioner.mount(sample, signal, station);
        return { ...applied, ...(await field.gather(bench, signal)), ...(await check.gather(bench, signal)) };
      },
      measure(evidence) {
        const findings = check.measure(evidence);
        return { ...findings, measurements: [...stress.measure(evidence).measurements, ...findings.measurements] };
      },
    };
  }
  return {
    ...about,
    description: `${about.description} It must then be activated and answer TEST_COMMAND1 and TEST_COMMAND2.`,
    clauses: [clauses.stress],
    basis: 'reconstructed',
    needs: [...CARD_HANDLING, TESTER, ...about.needs],
    steps: (ics) =>
      ics.samples.flatMap(({ id }) =>
        stressesOf(cardOf(ics)).map((stress) => checked(stress, plainCardsOf(cardOf(ics))[0]!, id)),
      ),
  };
}

function stressFields(hMax: number): [steady: number, peak: number] {
  return [Math.round((400 / 3) * hMax) / 100, Math.round(160 * hMax) / 100];
}

export function stressCases<Declarations>(setting: CardSetting<Declarations>): TestCase<Declarations>[] {
  return [
    stressCase(
      {
        id: 'PICC.ALTERNATING',
        title: 'Alternating magnetic field',
        description:
          'The sample lies in 4/3 of its class’s Hmax for 5 minutes, then in cycles of 5 s without field and 25 s at 8/5 of Hmax for 5 more.',
        needs: [],
        faults: ['burns-in-field'],
      },
      ({ piccClass }) => [alternatingField(...stressFields(H_MAX[piccClass]))],
      setting,
    ),
    stressCase(
      {
        id: 'PICC.ESD',
        title: 'Static electricity (ESD)',
        description: 'Each of 20 zones, or each point of a 1 cm mesh, gets +6 kV, and then −6 kV.',
        needs: [{ role: 'esdSimulator' }],
        faults: ['dies-of-esd'],
      },
      (declared) => [ESD_VOLTS, -ESD_VOLTS].map((volts) => discharges(gridOver(declared), volts)),
      setting,
    ),
  ];
}
