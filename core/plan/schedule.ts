import { counted } from '../units.ts';
import { type BenchState, changesFor, conditionsOf, SLOTS, type Slot } from './conditions.ts';
import type { Ics } from './ics.ts';
import type { LabData } from './lab-data.ts';
import type { Plan, Step, TestCase } from './plan.ts';

export interface ScheduledStep {
  /** Unique in its campaign, and the same every time that the schedule is built. */
  id: string;
  testCase: TestCase;
  step: Step;
}

/** How often each condition changes, and how many steps there are. */
export type ActionCount = Record<Slot | 'steps', number>;

export function identify(testCase: TestCase, step: Step): string {
  const { temperature, position, sample, key } = step;
  return [testCase.id, key, temperature?.celsius ?? '', position?.id ?? '', sample].join('|');
}

/** Every step of the chosen, applicable cases, in clause order. */
export function stepsOf(
  plan: Plan,
  ics: Ics,
  caseIds: readonly string[],
  lab: LabData = { limits: plan.limits },
): ScheduledStep[] {
  const steps = plan.cases
    .filter((testCase) => caseIds.includes(testCase.id) && !testCase.notApplicable?.(ics))
    .flatMap((testCase) => testCase.steps(ics, lab).map((step) => ({ id: identify(testCase, step), testCase, step })));
  if (new Set(steps.map(({ id }) => id)).size < steps.length) throw new Error(`Two steps of ${plan.id} share a key.`);
  return steps;
}

/**
 * Orders steps to save the operator's time: within a phase, by each condition in turn, costliest first.
 * A group that goes on with the condition in force comes before the others.
 */
export function inBenchOrder(steps: readonly ScheduledStep[]): ScheduledStep[] {
  const keyed = steps.map((scheduled) => ({
    scheduled,
    keys: Object.fromEntries(
      conditionsOf(scheduled.step).map(({ slot, procedure }) => [slot, procedure.key]),
    ) as BenchState,
  }));
  const ordered: ScheduledStep[] = [];
  const inForce: Partial<Record<Slot, string>> = {};

  function visit(group: typeof keyed, depth: number): void {
    const slot = SLOTS[depth];
    if (!slot) {
      for (const { scheduled } of group) ordered.push(scheduled);
      return;
    }
    // The probe is put down afresh after any other change, so positions keep the plan's own order.
    const kept = slot === 'position' ? undefined : inForce[slot];
    const groups = [...Map.groupBy(group, ({ keys }) => keys[slot])];
    for (const [key, members] of groups.sort(([a], [b]) => Number(b === kept) - Number(a === kept))) {
      inForce[slot] = key ?? inForce[slot];
      visit(members, depth + 1);
    }
  }

  const phases = Map.groupBy(keyed, ({ scheduled }) => scheduled.step.phase ?? 0);
  for (const [, members] of [...phases].sort(([a], [b]) => a - b)) visit(members, 0);
  return ordered;
}

/** Of a run in which nothing fails. */
export function countActions(steps: readonly ScheduledStep[]): ActionCount {
  const count: ActionCount = {
    temperature: 0,
    tuning: 0,
    setup: 0,
    sample: 0,
    position: 0,
    adjustment: 0,
    steps: steps.length,
  };
  let state: BenchState = {};
  for (const { step } of steps) {
    if (step.onlyAfterFailure || step.unperformed) continue;
    for (const change of changesFor(step, state)) {
      count[change.slot]++;
      state = change.state;
    }
  }
  return count;
}

const ACTION_WORDS: Record<Slot, string> = {
  temperature: 'temperature',
  tuning: 'tuning',
  setup: 'set-up',
  sample: 'sample change',
  position: 'move',
  adjustment: 'adjustment',
};

/** "3 temperatures, 7 tunings, 60 moves" */
export function describeActions(actions: ActionCount): string {
  const counts = SLOTS.flatMap((slot) => (actions[slot] > 0 ? counted(actions[slot], ACTION_WORDS[slot]) : []));
  return counts.join(', ') || 'no work at the bench';
}
