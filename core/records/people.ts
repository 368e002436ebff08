import { z } from 'zod';
import { line } from '../schema.ts';

/** "Duty", since a role is what an instrument plays. */
export const DUTIES = ['operator', 'reviewer', 'administrator'] as const;
export type Duty = (typeof DUTIES)[number];

export const DUTY_WORDS: Record<Duty, string> = {
  operator: 'Operator',
  reviewer: 'Reviewer',
  administrator: 'Administrator',
};

export const MIN_PASSWORD_LENGTH = 8;

export const passwordSchema: z.ZodString = z
  .string()
  .min(MIN_PASSWORD_LENGTH, `At least ${MIN_PASSWORD_LENGTH} characters.`)
  .max(200);

/** A name is never changed and never given twice, since records carry it. Someone with no duty cannot sign in. */
export const personSchema = z.strictObject({ name: line(80), duties: z.array(z.enum(DUTIES)) });

export type Person = z.output<typeof personSchema>;

/** Equal for names that a reader would take for the same. */
export function nameKey(name: string): string {
  return name.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase();
}
