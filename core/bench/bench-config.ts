import { z } from 'zod';
import { isoDate, line } from '../schema.ts';
import { ROLES, type Role } from './roles.ts';

const MAX_INSTRUMENTS = 40;

/** What the report lists of a piece of equipment, whoever works it. */
export const equipmentRecord = z.strictObject({
  equipment: line().optional().meta({ title: 'Make and model' }),
  serial: line().optional().meta({ title: 'Serial number' }),
  calibratedOn: isoDate().optional().meta({ title: 'Calibrated on' }),
  calibrationDue: isoDate().optional().meta({ title: 'Calibration due' }),
});

export const instrumentName: z.ZodString = line(60).refine((name) => !(name in {}), 'Choose another name.');

/** A device that the program works. It may play several roles. */
export const instrumentSchema = equipmentRecord.extend({
  /** A key of drivers/drivers.ts. */
  driver: line(40),
  /** A VISA address, a PC/SC reader's name, or "program:" and a command line. */
  address: line(500),
  /** The driver's own, which it validates. */
  settings: z.record(z.string(), z.unknown()).optional(),
  /** The other instruments that it works with, by the part that its driver gives them. */
  uses: z.record(z.string(), instrumentName).optional(),
  /** Written by `cardbench simulate`. Taking it out changes nothing: the instrument's identity says the same. */
  simulated: z.boolean().optional(),
});

const assignment = equipmentRecord.extend({
  driver: z.enum(['simulator', 'operator', 'instrument']),
  /** With the driver `instrument`: its name. The equipment record is then the instrument's. */
  instrument: instrumentName.optional(),
});

/** The bench file: who plays each role. */
export const benchConfigSchema = z
  .strictObject({
    format: z.literal('cardbench-bench'),
    version: z.literal(1),
    name: line(),
    instruments: z.record(instrumentName, instrumentSchema).optional(),
    roles: z.partialRecord(z.enum(ROLES), assignment),
    /** Named faults that bend the simulated device. */
    faults: z.array(z.string()).default([]),
    /** Writes all that passes to and from the instruments into the store's folder. */
    logTraffic: z.boolean().optional(),
  })
  .superRefine(({ instruments = {}, roles }, context) => {
    const refuse = (message: string, ...path: string[]): void => context.addIssue({ code: 'custom', message, path });
    const needs = (name: string | undefined, ...path: string[]): void => {
      if (name === undefined) refuse('Name the instrument.', ...path);
      else if (!Object.hasOwn(instruments, name)) refuse(`The bench has no instrument "${name}".`, ...path);
    };
    if (Object.keys(instruments).length > MAX_INSTRUMENTS) refuse(`At most ${MAX_INSTRUMENTS}.`, 'instruments');
    for (const [role, { driver, instrument }] of Object.entries(roles)) {
      if (driver === 'instrument') needs(instrument, 'roles', role, 'instrument');
      else if (instrument) refuse('Set it to "instrument", or name no instrument.', 'roles', role, 'driver');
    }
    for (const [name, { uses = {} }] of Object.entries(instruments))
      for (const [part, other] of Object.entries(uses)) needs(other, 'instruments', name, 'uses', part);
  });

export type BenchConfig = z.output<typeof benchConfigSchema>;
export type Assignment = z.output<typeof assignment>;
export type InstrumentConfig = z.output<typeof instrumentSchema>;
export type EquipmentRecord = z.output<typeof equipmentRecord>;

export const DRIVER_WORDS: Record<Assignment['driver'], string> = {
  simulator: 'Simulator',
  operator: 'Operator',
  instrument: 'Remote control',
};

function uniformBench(
  name: string,
  driver: Assignment['driver'],
  roles: readonly Role[],
  faults: string[],
): BenchConfig {
  const assignments = Object.fromEntries(roles.map((role) => [role, { driver }]));
  return { format: 'cardbench-bench', version: 1, name, roles: assignments, faults };
}

export function simulatedBench(roles: readonly Role[], faults: string[] = []): BenchConfig {
  return uniformBench('Simulated bench', 'simulator', roles, faults);
}

export function manualBench(roles: readonly Role[]): BenchConfig {
  return uniformBench('Manual bench', 'operator', roles, []);
}

export function assignmentsOf({ roles }: BenchConfig): [Role, Assignment][] {
  return Object.entries(roles) as [Role, Assignment][];
}

/** A role, and one piece of equipment behind it. */
export interface Equipment extends EquipmentRecord, Pick<InstrumentConfig, 'simulated'> {
  role: Role;
  driver: Assignment['driver'];
  instrument?: string;
}

/** One entry for each role, and one more for each instrument that its player works with. */
export function equipmentOf(bench: BenchConfig): Equipment[] {
  return assignmentsOf(bench).flatMap(([role, assignment]): Equipment[] => {
    if (!assignment.instrument) return [{ role, ...assignment }];
    const names = [assignment.instrument, ...Object.values(bench.instruments?.[assignment.instrument]?.uses ?? {})];
    return names.map((instrument) => ({ ...bench.instruments?.[instrument], role, driver: 'instrument', instrument }));
  });
}

/** Without what plays none of these roles, so that a report lists only what could be used. */
export function narrowedTo(bench: BenchConfig, wanted: readonly Role[]): BenchConfig {
  const narrowed = {
    ...bench,
    roles: Object.fromEntries(assignmentsOf(bench).filter(([role]) => wanted.includes(role))),
  };
  if (!bench.instruments) return narrowed;
  const used = new Set([...equipmentOf(narrowed).map(({ instrument }) => instrument), ...simulatorsOf(bench)]);
  return {
    ...narrowed,
    instruments: Object.fromEntries(Object.entries(bench.instruments).filter(([name]) => used.has(name))),
  };
}

/** The adapter of `cardbench simulate` is needed even where it plays no role, to be told which product to model. */
export function simulatorsOf({ instruments = {} }: BenchConfig): string[] {
  return Object.keys(instruments).filter(
    (name) => instruments[name]!.simulated && instruments[name]!.driver === 'adapter',
  );
}

export function isSimulated(bench: BenchConfig): boolean {
  return equipmentOf(bench).some(({ driver, simulated }) => driver === 'simulator' || simulated);
}

/** No real instrument and no person has a part in it. */
export function isWhollySimulated(bench: BenchConfig): boolean {
  return isSimulated(bench) && equipmentOf(bench).every(({ driver, simulated }) => driver === 'simulator' || simulated);
}

/** The command line in an address that names a program to start. */
export function programIn(address: string): string | undefined {
  return /^program:\s*(.*)$/i.exec(address)?.[1];
}

export function programsOf({ instruments = {} }: BenchConfig): string[] {
  return [...new Set(Object.values(instruments).flatMap(({ address }) => programIn(address) ?? []))];
}
