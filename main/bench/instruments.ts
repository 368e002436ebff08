import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type BenchConfig, programsOf } from '../../core/bench/bench-config.ts';
import type { Identity } from '../../core/bench/identity.ts';
import { InputError } from '../../core/errors.ts';
import { entriesOf } from '../../core/records/entry.ts';
import type { Store } from '../../db/store.ts';
import { Connections } from '../../drivers/connect.ts';
import { trafficLogTo } from './traffic-log.ts';

/** The only way to an instrument. A bench file may come from anyone, so a program in it starts only once allowed. */
export class Instruments {
  readonly #store: Store;
  readonly #folder: string;
  /** Until cardbench ends. Kept in no file, since a file can be handed round. */
  readonly #allowed = new Set<string>();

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

  /** Once for each instrument, and again if another answers in its place. */
  record(campaignId: string, name: string, identity: Identity): void {
    const { trail } = this.#store;
    const last = entriesOf(trail.paperworkOf(campaignId), 'instrument').findLast(({ key }) => key === name);
    if (!isDeepStrictEqual(last?.value, identity)) trail.add('instrument', name, identity, campaignId);
  }
}
