// What a driver is. To add one, write a file that exports it and list it in drivers.ts.
import type { z } from 'zod';
import type { Players } from '../core/bench/bench.ts';
import type { Identity } from '../core/bench/identity.ts';
import type { Operator } from '../core/bench/operator.ts';
import type { Role } from '../core/bench/roles.ts';
import type { SimulatedDevice } from '../core/bench/simulated-device.ts';
import type { Fixture } from '../core/fixture/fixture.ts';

/** Takes what passes on one link: text as it is, anything else as bytes. */
export type TrafficLog = (direction: 'sent' | 'received', data: string | Uint8Array) => void;

/** An open instrument. After a failure it mends its own link at the next call. Its evidence has the origin `instrument`. */
export interface Connection {
  identity: Identity;
  players: Players;
  /** Only `cardbench simulate` has it: puts a fresh model of the product on its bench. */
  loadSimulation?(device: SimulatedDevice, faults: readonly string[], signal: AbortSignal): Promise<void>;
  /** Rejects only if something could not be switched off. The players are made safe before. */
  close(): Promise<void>;
}

export interface Opening<Settings> {
  address: string;
  settings: Settings;
  /** The roles that the bench gives it. */
  roles: readonly Role[];
  /** The instruments that it works with, already open, by part. */
  parts: Readonly<Record<string, Connection | undefined>>;
  log?: TrafficLog;
  /** Absent in a connection test. */
  run?: { operator: Operator; fixture?: Fixture };
}

export interface Driver<Schema extends z.ZodType = z.ZodType> {
  title: string;
  /** The models that it knows, in a sentence. */
  models: string;
  /** What it cannot do, in a sentence. */
  cannot?: string;
  roles: readonly Role[];
  address: {
    label: string;
    example: string;
    /** Throws an InputError for one that it cannot use. */
    check?(address: string): unknown;
    /** Those of what is plugged into this computer. */
    find?(): Promise<string[]>;
  };
  /** An object whose fields have titles, and defaults wherever one is safe. The Bench screen makes a form of it. */
  settings: Schema;
  /** Other instruments that it needs for some role, by part. They need none themselves. */
  uses?: Readonly<Record<string, { title: string; driver: string; forRole: Role }>>;
  /** Which optional abilities it has, as far as is known without connecting. A player's own `can` comes first. */
  can?(ability: string, settings: z.output<Schema>): boolean;
  /** Connects and asks who is there. It switches nothing on and moves nothing, since it is also the connection test. */
  open(opening: Opening<z.output<Schema>>, signal: AbortSignal): Promise<Connection>;
}

export function defineDriver<Schema extends z.ZodType>(driver: Driver<Schema>): Driver {
  return driver;
}

/** For an `open` that has more to do once its link is up: closes the link if that fails. */
export async function closingOnFailure<T>(link: { close(): unknown }, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    await link.close();
    throw error;
  }
}
