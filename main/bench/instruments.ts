import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Players } from '../../core/bench/bench.ts';
import { type BenchConfig, type InstrumentConfig, programsOf } from '../../core/bench/bench-config.ts';
import { type Identity, serialMismatch } from '../../core/bench/identity.ts';
import type { Role } from '../../core/bench/roles.ts';
import { InputError } from '../../core/errors.ts';
import { entriesOf } from '../../core/records/entry.ts';
import type { Store } from '../../db/store.ts';
import { Connections, declaredAbilities } from '../../drivers/connect.ts';
import { NEVER } from '../../drivers/waiting.ts';
import { trafficLogTo } from './traffic-log.ts';

export interface ConnectionTest {
  identity: Identity;
  warning?: string;
}

const keyOf = ({ driver, address, settings }: InstrumentConfig): string => JSON.stringify([driver, address, settings]);

function withOnly(bench: BenchConfig, name: string): BenchConfig {
  const needed = [name, ...Object.values(bench.instruments?.[name]?.uses ?? {})];
  const instruments = Object.entries(bench.instruments ?? {}).filter(([each]) => needed.includes(each));
  return { ...bench, instruments: Object.fromEntries(instruments) };
}

/** The only way to an instrument. A bench file may come from anyone, so a program in it starts only once allowed. */
export class Instruments {
  readonly #store: Store;
  readonly #folder: string;
  /** Until cardbench ends. Kept in no file, since a file can be handed round. */
  readonly #allowed = new Set<string>();
  /** What each instrument offered when it was last tested. Only its abilities are still of use. */
  readonly #tested = new Map<string, Players>();

  constructor(store: Store, dataFolder: string) {
    this.#store = store;
    this.#folder = dataFolder;
  }

  allow(bench: BenchConfig): void {
    for (const program of programsOf(bench)) this.#allowed.add(program);
  }

  programsToAllow(bench: BenchConfig): string[] {
    return programsOf(bench).filter((program) => !this.#allowed.has(program));
  }

  checkAllowed(bench: BenchConfig): void {
    const [program] = this.programsToAllow(bench);
    if (program !== undefined)
      throw new InputError(
        `The bench would start the program "${program}". If you trust it, allow it in the window, or add --allow-programs.`,
      );
  }

  /** Nothing is open yet. */
  connectionsTo(bench: BenchConfig, logName: string): Connections {
    this.checkAllowed(bench);
    const logs = bench.logTraffic ? trafficLogTo(join(this.#folder, 'traffic', `${logName}.log`)) : undefined;
    return new Connections(bench, logs);
  }

  /** Connects, asks who is there and lets go again. */
  async test(bench: BenchConfig, name: string): Promise<ConnectionTest> {
    const connections = this.connectionsTo(withOnly(bench, name), 'connection-test');
    try {
      const { identity, players } = await connections.open(name, NEVER);
      const config = bench.instruments![name]!;
      this.#tested.set(keyOf(config), players);
      return { identity, warning: serialMismatch(config.serial, identity) };
    } finally {
      await connections.close();
    }
  }

  /** Connects to nothing. */
  abilitiesOf(bench: BenchConfig, name: string, role: Role): (ability: string) => boolean {
    return this.#tested.get(keyOf(bench.instruments![name]!))?.[role]?.can ?? declaredAbilities(bench, name);
  }

  /** Once for each instrument, and again if another answers in its place. */
  record(campaignId: string, name: string, identity: Identity): void {
    const { trail } = this.#store;
    const last = entriesOf(trail.paperworkOf(campaignId), 'instrument').findLast(({ key }) => key === name);
    if (!isDeepStrictEqual(last?.value, identity)) trail.add('instrument', name, identity, campaignId);
  }
}
