import type { Players } from '../../core/bench/bench.ts';
import type { Assignment } from '../../core/bench/bench-config.ts';
import type { Operator } from '../../core/bench/operator.ts';
import type { Role } from '../../core/bench/roles.ts';
import type { Campaign } from '../../core/campaign/campaign.ts';
import { manualPlayers, type WaveformLoader } from '../../drivers/manual/manual-players.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { planById } from '../../plans/plans.ts';

/** Gives each role to the driver that the bench file names. */
export function openBench(
  { ics, bench }: Pick<Campaign, 'ics' | 'bench'>,
  operator: Operator,
  loadWaveform: WaveformLoader,
): Players {
  const offered: Record<Assignment['driver'], Players> = {
    simulator: simulatorOf(planById(ics.plan).simulatedDevice(ics)).open(bench.faults),
    operator: manualPlayers(operator, loadWaveform),
  };
  const assigned = Object.entries(bench.roles).map(([role, { driver }]) => [role, offered[driver][role as Role]]);
  return Object.fromEntries(assigned.filter(([, player]) => player));
}
