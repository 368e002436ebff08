// From the instruments of a bench file to open connections.
import type { Player, Players } from '../core/bench/bench.ts';
import { assignmentsOf, type BenchConfig, type InstrumentConfig } from '../core/bench/bench-config.ts';
import { ROLE_WORDS, type Role } from '../core/bench/roles.ts';
import { InputError, InstrumentError, messageOf } from '../core/errors.ts';
import { parseOrExplain } from '../core/schema.ts';
import type { Connection, Driver, Opening, TrafficLog } from './driver.ts';
import { DRIVERS } from './drivers.ts';

interface Checked extends InstrumentConfig {
  made: Driver;
  parsedSettings: unknown;
  roles: Role[];
}

function checked(bench: BenchConfig, name: string): Checked {
  const refuse = (reason: string): never => {
    throw new InputError(`Instrument "${name}": ${reason}`);
  };
  const config = bench.instruments?.[name] ?? refuse('The bench does not list it.');
  const made = Object.hasOwn(DRIVERS, config.driver)
    ? DRIVERS[config.driver]!
    : refuse(`There is no driver "${config.driver}". There are: ${Object.keys(DRIVERS).join(', ')}.`);
  const roles = assignmentsOf(bench).flatMap(([role, { instrument }]) => (instrument === name ? [role] : []));
  for (const role of roles) if (!made.roles.includes(role)) refuse(`It cannot play the role ${ROLE_WORDS[role]}.`);
  for (const part of Object.keys(config.uses ?? {}))
    if (!Object.hasOwn(made.uses ?? {}, part)) refuse(`Its driver uses no "${part}".`);
  for (const [part, { title, driver, forRole }] of Object.entries(made.uses ?? {})) {
    const other = config.uses?.[part];
    if (other ? bench.instruments?.[other]?.driver !== driver : roles.includes(forRole))
      refuse(
        `As ${ROLE_WORDS[forRole]} it needs its ${title.toLowerCase()}: an instrument with the driver "${driver}".`,
      );
  }
  try {
    made.address.check?.(config.address);
    return {
      ...config,
      made,
      roles,
      parsedSettings: parseOrExplain(made.settings, config.settings ?? {}, 'A setting'),
    };
  } catch (error) {
    return refuse(messageOf(error));
  }
}

/** Throws for a driver, an address or a setting that cannot work. Connects to nothing. */
export function checkInstruments(bench: BenchConfig): void {
  for (const name of Object.keys(bench.instruments ?? {})) checked(bench, name);
}

/** What an instrument's driver says that it can do, before it has been asked. */
export function declaredAbilities(bench: BenchConfig, name: string): (ability: string) => boolean {
  const { made, parsedSettings } = checked(bench, name);
  return (ability) => made.can?.(ability, parsedSettings) ?? false;
}

/** The open instruments of one bench. Each is opened once, however many roles it plays. */
export class Connections {
  readonly opened = new Map<string, Connection>();
  readonly #bench: BenchConfig;
  readonly #logFor?: (name: string) => TrafficLog;

  constructor(bench: BenchConfig, logFor?: (name: string) => TrafficLog) {
    this.#bench = bench;
    this.#logFor = logFor;
  }

  async open(name: string, signal: AbortSignal, run?: Opening<unknown>['run']): Promise<Connection> {
    const known = this.opened.get(name);
    if (known) return known;
    const { made, address, parsedSettings: settings, roles, uses = {} } = checked(this.#bench, name);
    const parts: Record<string, Connection> = {};
    for (const [part, other] of Object.entries(uses)) parts[part] = await this.open(other, signal, run);
    try {
      const connection = await made.open({ address, settings, roles, parts, run, log: this.#logFor?.(name) }, signal);
      this.opened.set(name, connection);
      const lacking = roles.find((role) => !connection.players[role]);
      if (lacking) throw new InstrumentError(`It does not offer the role ${ROLE_WORDS[lacking]}.`);
      return connection;
    } catch (error) {
      signal.throwIfAborted();
      throw new InstrumentError(`${name}: ${messageOf(error)}`);
    }
  }

  /** The roles of the instruments that are open. */
  get players(): Players {
    const played = assignmentsOf(this.#bench).flatMap(([role, { instrument = '' }]) => {
      const player: Player<unknown> | undefined = this.opened.get(instrument)?.players[role];
      return player ? [[role, { can: declaredAbilities(this.#bench, instrument), ...player }]] : [];
    });
    return Object.fromEntries(played);
  }

  async close(): Promise<void> {
    const outcomes = await Promise.allSettled([...this.opened.values()].map((connection) => connection.close()));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
}
