import { makeSafe, type Players } from '../../core/bench/bench.ts';
import { assignmentsOf, type BenchConfig, simulatorsOf } from '../../core/bench/bench-config.ts';
import { markLiveReadings, markSimulated } from '../../core/bench/mark-simulated.ts';
import type { Operator } from '../../core/bench/operator.ts';
import type { Role } from '../../core/bench/roles.ts';
import type { Campaign } from '../../core/campaign/campaign.ts';
import { InputError } from '../../core/errors.ts';
import { closingOnFailure } from '../../drivers/driver.ts';
import { type Loaders, manualPlayers } from '../../drivers/manual/manual-players.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { planById } from '../../plans/plans.ts';
import type { Instruments } from '../bench/instruments.ts';

export interface OpenBench {
  players: Players;
  /** Switches everything off, and lets go of the instruments even if that fails. */
  close(): Promise<void>;
}

interface Surroundings {
  /** Those that the campaign needs. An instrument that plays none of them may stay switched off. */
  roles: readonly Role[];
  operator: Operator;
  load: Loaders;
  instruments: Instruments;
}

/** Of what a driver offers, the roles that the bench file gives to it. */
export function assignedTo(bench: BenchConfig, driver: 'simulator' | 'operator', offered: Players): Players {
  const own = assignmentsOf(bench).filter(([role, assignment]) => assignment.driver === driver && offered[role]);
  return Object.fromEntries(own.map(([role]) => [role, offered[role]]));
}

/** Gives each role to whom the bench file names, and records who answered. */
export async function openBench(
  { id, ics, bench, outline }: Campaign,
  { roles, operator, load, instruments }: Surroundings,
  signal: AbortSignal,
): Promise<OpenBench> {
  const device = planById(ics.plan).simulatedDevice(ics);
  const simulated = assignedTo(bench, 'simulator', simulatorOf(device).open(bench.faults));
  const connections = instruments.connectionsTo(bench, id);
  return closingOnFailure(connections, async () => {
    for (const [role, { instrument }] of assignmentsOf(bench))
      if (instrument && roles.includes(role))
        await connections.open(instrument, signal, { operator, fixture: outline.fixture });
    for (const name of simulatorsOf(bench)) await connections.open(name, signal);
    for (const [name, { identity, loadSimulation }] of connections.opened) {
      instruments.record(id, name, identity);
      await loadSimulation?.(device, bench.faults, signal);
    }
    const opened = [...connections.opened.values()];
    if (bench.faults.length > 0 && Object.keys(simulated).length === 0 && !opened.some((each) => each.loadSimulation))
      throw new InputError('No simulator on this bench can take the faults.');

    const anySimulated = opened.some(({ identity }) => identity.simulated);
    const automatic = { ...simulated, ...connections.players };
    const manual = assignedTo(
      bench,
      'operator',
      manualPlayers(anySimulated ? markLiveReadings(operator) : operator, load, automatic),
    );
    const players = { ...manual, ...automatic };
    return {
      players: anySimulated ? markSimulated(players) : players,
      close: () => makeSafe(players).finally(() => connections.close()),
    };
  });
}
