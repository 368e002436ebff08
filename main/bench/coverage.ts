import { describeNeed, type Players, unmetNeeds } from '../../core/bench/bench.ts';
import { assignmentsOf, type BenchConfig } from '../../core/bench/bench-config.ts';
import type { Ics } from '../../core/plan/ics.ts';
import type { Plan } from '../../core/plan/plan.ts';
import { stepsOf } from '../../core/plan/schedule.ts';
import { checkInstruments } from '../../drivers/connect.ts';
import { manualPlayers } from '../../drivers/manual/manual-players.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { assignedTo } from '../campaign/open-bench.ts';
import type { Instruments } from './instruments.ts';

export interface CaseCoverage {
  id: string;
  title: string;
  /** `partly`: some of its steps would be blocked. */
  runs: 'wholly' | 'partly' | 'not';
  lacks: string[];
}

/** Only to be asked which roles and abilities it has. */
export const OPERATOR_OFFERS: Players = manualPlayers(undefined as never, {} as never);

/** Which cases the bench can run for this product. Connects to nothing. */
export function coverageOf(bench: BenchConfig, instruments: Instruments, plan: Plan, ics: Ics): CaseCoverage[] {
  checkInstruments(bench);
  const remote = assignmentsOf(bench).flatMap(([role, { instrument }]) =>
    instrument ? [[role, { can: instruments.abilitiesOf(bench, instrument, role) }]] : [],
  );
  const players: Players = {
    ...assignedTo(bench, 'operator', OPERATOR_OFFERS),
    ...assignedTo(bench, 'simulator', simulatorOf(plan.simulatedDevice(ics)).open([])),
    ...Object.fromEntries(remote),
  };
  return plan.cases.map(({ id, title, needs }) => {
    const steps = stepsOf(plan, ics, [id]).map(({ step }) => [...needs, ...(step.needs ?? [])]);
    const unmet = (steps.length > 0 ? steps : [needs]).map((all) => unmetNeeds(players, all));
    // Where a role is missing altogether, its abilities go without saying.
    const lacks = new Set(unmet.flat().map((need) => describeNeed(players[need.role] ? need : { role: need.role })));
    const runs = lacks.size === 0 ? 'wholly' : unmet.some(({ length }) => length === 0) ? 'partly' : 'not';
    return { id, title, runs, lacks: [...lacks] };
  });
}
