import { type Evidence, type EvidenceSet, evidenceOf } from '../evidence.ts';
import { describePosition, type Position } from '../fixture/fixture.ts';
import type { Measurement } from '../judging/measurement.ts';
import { formatValue } from '../units.ts';
import type { Procedure, Step, StepFindings, Temperature, TunedSetup } from './plan.ts';

/** What must hold before a step, from the costliest to change to the cheapest. */
export const SLOTS = ['temperature', 'tuning', 'setup', 'sample', 'position', 'adjustment'] as const;
export type Slot = (typeof SLOTS)[number];

/** The key of the procedure that last brought about each condition. */
export type BenchState = Readonly<Partial<Record<Slot, string>>>;

export interface Condition {
  slot: Slot;
  procedure: Procedure;
}

/** A reading of the set-up. Limits refer to its target as `nominal`, and to `lowest` and `highest` around it. */
export function conditionReading(
  quantity: Pick<Measurement, 'name' | 'label' | 'unit'>,
  evidence: EvidenceSet,
  name: string,
  nominal: number,
  tolerance = 0,
): Measurement {
  const context = { nominal, lowest: nominal - tolerance, highest: nominal + tolerance };
  return {
    ...quantity,
    use: 'condition',
    instances: [{ value: evidenceOf(evidence, name, 'reading').value, context }],
  };
}

function atTemperature(target: Temperature): Procedure {
  const quantity = { name: 'temperature', label: 'Temperature', unit: '°C' } as const;
  return {
    key: String(target.celsius),
    label: `Reaching ${formatValue(target.celsius, '°C')}`,
    gather: async ({ chamber }, signal) => ({ temperature: await chamber.reach(target, signal) }),
    measure: (evidence) => ({
      measurements: [conditionReading(quantity, evidence, 'temperature', target.celsius, target.toleranceC)],
    }),
  };
}

function handling(
  key: string,
  label: string,
  act: (...args: Parameters<Procedure['gather']>) => Promise<void>,
): Procedure {
  return {
    key,
    label,
    async gather(bench, signal): Promise<Record<string, Evidence>> {
      await act(bench, signal);
      return {};
    },
    measure: (): StepFindings => ({ measurements: [] }),
  };
}

function withSample({ sample, station }: Step): Procedure {
  return handling(station ? `${sample} ${station}` : sample, `Mounting sample ${sample}`, ({ positioner }, signal) =>
    positioner.mount(sample, signal, station),
  );
}

function atPosition(position: Position): Procedure {
  const label = `Moving to ${describePosition(position)}`;
  return handling(position.id, label, ({ positioner }, signal) => positioner.moveTo(position, signal));
}

/** The step's conditions, in the order in which they are brought about. */
export function conditionsOf(step: Step): Condition[] {
  const { temperature, setup, position, adjustment } = step;
  const stages: Partial<TunedSetup> = setup && 'tuning' in setup ? setup : { calibration: setup };
  const procedures: Record<Slot, Procedure | undefined> = {
    temperature: temperature && atTemperature(temperature),
    tuning: stages.tuning,
    setup: stages.calibration,
    sample: withSample(step),
    position: position && atPosition(position),
    adjustment,
  };
  return SLOTS.flatMap((slot) => (procedures[slot] ? [{ slot, procedure: procedures[slot] }] : []));
}

/** Any change disturbs the probe's place and what was adjusted there. A new tuning spoils the set-up too. */
export function stateWhileChanging(state: BenchState, slot: Slot): BenchState {
  const position = slot === 'adjustment' ? state.position : undefined;
  const setup = slot === 'tuning' ? undefined : state.setup;
  return { ...state, setup, position, adjustment: undefined, [slot]: undefined };
}

/** Walks the conditions that do not hold yet. Each comes with the state that the bench is in once it does. */
export function* changesFor(step: Step, from: BenchState): Generator<Condition & { state: BenchState }> {
  // An adjustment spoils the set-up for any step that counts on the set-up alone.
  let state = from.adjustment !== undefined && !step.adjustment ? { ...from, setup: undefined } : from;
  for (const { slot, procedure } of conditionsOf(step)) {
    if (state[slot] === procedure.key) continue;
    state = { ...stateWhileChanging(state, slot), [slot]: procedure.key };
    yield { slot, procedure, state };
  }
}
