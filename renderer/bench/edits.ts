// Changes to a bench that keep its roles and instruments in step.
import { assignmentsOf, type BenchConfig, type InstrumentConfig } from '../../core/bench/bench-config.ts';
import type { Role } from '../../core/bench/roles.ts';
import type { OutputOf } from '../../main/api/contract.ts';

export type Catalogue = OutputOf<'benches.drivers'>;
export type DriverInfo = Catalogue['drivers'][number];

export function unusedName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let count = 2; taken.includes(name); count++) name = `${wanted} (${count})`;
  return name;
}

/** Every mention of `from` becomes `to`. Without `to` they go, and its roles are played by nobody. */
function renamed(bench: BenchConfig, from: string, to?: string): BenchConfig {
  const follow = (name: string): string | undefined => (name === from ? to : name);
  const instruments = Object.entries(bench.instruments ?? {}).flatMap(([name, config]) => {
    const uses = Object.entries(config.uses ?? {}).flatMap(([part, other]) =>
      follow(other) ? [[part, follow(other)]] : [],
    );
    return follow(name)
      ? [[follow(name), { ...config, uses: uses.length > 0 ? Object.fromEntries(uses) : undefined }]]
      : [];
  });
  const roles = assignmentsOf(bench).flatMap(([role, assignment]) => {
    if (assignment.instrument !== from) return [[role, assignment]];
    return to ? [[role, { ...assignment, instrument: to }]] : [];
  });
  return { ...bench, instruments: Object.fromEntries(instruments), roles: Object.fromEntries(roles) };
}

export function withoutInstrument(bench: BenchConfig, name: string): BenchConfig {
  return renamed(bench, name);
}

/** A new instrument takes `role`, unless another has it. */
export function withInstrument(
  bench: BenchConfig,
  name: string,
  config: InstrumentConfig,
  before: { name?: string; role?: Role },
): BenchConfig {
  const { instruments, roles } = before.name ? renamed(bench, before.name, name) : bench;
  const takes = before.role &&
    !roles[before.role]?.instrument && { [before.role]: { driver: 'instrument', instrument: name } };
  return { ...bench, instruments: { ...instruments, [name]: config }, roles: { ...roles, ...takes } };
}
