// Which samples a case takes, in what order, and what the shared tests need to know of each.

import type { CardType } from '../../core/iso14443/constants.ts';
import type { Step, TestCase } from '../../core/plan/plan.ts';
import { AMD_7 } from '../limit-sets/standards.ts';
import type { CardUnderTest } from '../shared/card/card-test.ts';
import { capabilityOf } from '../shared/ics-fields.ts';
import { ROOM_TEMPERATURE } from '../shared/temperatures.ts';
import { testCommandsOf } from './commands.ts';
import type { ChipDeclarations, ChipIcs } from './ics.ts';

export type ChipCase = TestCase<ChipDeclarations>;

export const LEAST_SAMPLES = 3;
export const SAMPLE_COUNT = { name: 'samples', label: 'Number of samples', unit: 'count' } as const;
/** L.5.2. The base standard has 5 ms. */
const START_UP = 10e-3;

/** The stresses come first (L.2.6), so that all else is measured on samples that have been through them. */
export const PHASE = { stress: 0, measurement: 1, afterFailure: 2 } as const;
export const AT_ROOM_TEMPERATURE = { temperature: ROOM_TEMPERATURE, phase: PHASE.measurement } as const;
export const HANDLING = [{ role: 'chamber' }, { role: 'positioner' }] as const;

export function clause(id: string, title: string): Pick<ChipCase, 'id' | 'title' | 'clauses'> {
  return { id, title, clauses: [`${AMD_7}, ${id}`] };
}

/** The sample in each declared type, or in `only`. */
export function cardsOf(ics: ChipIcs, sample: string, only?: CardType): CardUnderTest[] {
  const types = [...new Set(ics.declarations.types)];
  const common = {
    hasBothTypes: types.length > 1,
    rates: capabilityOf(ics.declarations.bitRates),
    startUp: START_UP,
    commands: testCommandsOf(ics, sample),
  };
  return (only ? [only] : types).map((type) => ({ type, ...common }));
}

/** Fewer than three are tested all the same, for pre-compliance, but one more step then keeps the case from passing. */
export function onThreeSamples({ samples }: ChipIcs, stepsFor: (sample: string) => Step[]): Step[] {
  const steps = samples.flatMap(({ id }) => stepsFor(id));
  if (samples.length >= LEAST_SAMPLES) return steps;
  const { sample, station, temperature, phase } = steps[0]!;
  const shortfall: Step = {
    key: 'sample-count',
    label: SAMPLE_COUNT.label,
    ...{ sample, station, temperature, phase },
    gather: async () => ({}),
    measure: () => ({ measurements: [{ ...SAMPLE_COUNT, use: 'condition', instances: [{ value: samples.length }] }] }),
  };
  return [...steps, shortfall];
}
