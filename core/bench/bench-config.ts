import { z } from 'zod';
import { isoDate, line } from '../schema.ts';
import { ROLES, type Role } from './roles.ts';

const assignment = z.strictObject({
  driver: z.enum(['simulator', 'operator']),
  /** Make and model, as the report lists it. */
  equipment: line().optional(),
  serial: line().optional(),
  calibratedOn: isoDate().optional(),
  calibrationDue: isoDate().optional(),
});

/** The bench file: who plays each role. */
export const benchConfigSchema = z.strictObject({
  format: z.literal('cardbench-bench'),
  version: z.literal(1),
  name: line(),
  roles: z.partialRecord(z.enum(ROLES), assignment),
  /** Named faults that bend the simulated device. */
  faults: z.array(z.string()).default([]),
});

export type BenchConfig = z.output<typeof benchConfigSchema>;
export type Assignment = z.output<typeof assignment>;

export const DRIVER_WORDS: Record<Assignment['driver'], string> = { simulator: 'Simulator', operator: 'Operator' };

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

export function isSimulated({ roles }: BenchConfig): boolean {
  return Object.values(roles).some(({ driver }) => driver === 'simulator');
}
