import type { Players } from '../../core/bench/bench.ts';
import type { Assignment } from '../../core/bench/bench-config.ts';
import type { Operator } from '../../core/bench/operator.ts';
import type { Role } from '../../core/bench/roles.ts';
import type { Campaign } from '../../core/campaign/campaign.ts';
import { type Loaders, manualPlayers } from '../../drivers/manual/manual-players.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { planById } from '../../plans/plans.ts';

/** Gives each role to the driver that the bench file names. */
export function openBench({ ics, bench }: Pick<Campaign, 'ics' | 'bench'>, operator: Operator, load: Loaders): Players {
  const automatic = { simulator: simulatorOf(planById(ics.plan).simulatedDevice(ics)).open(bench.faults) };
  const meterDriver = bench.roles.meter?.driver ?? 'operator';
  const meter = meterDriver === 'operator' ? undefined : automatic[meterDriver].meter?.device;
  const offered: Record<Assignment['driver'], Players> = {
    ...automatic,
    operator: manualPlayers(operator, load, meter),
  };
  const assigned = Object.entries(bench.roles).map(([role, { driver }]) => [role, offered[driver][role as Role]]);
  return Object.fromEntries(assigned.filter(([, player]) => player));
}
