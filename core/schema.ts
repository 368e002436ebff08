import { z } from 'zod';
import { InputError } from './errors.ts';

export interface FieldProblem {
  /** "samples.0.id" */
  path: string;
  message: string;
}

/** Required text without control characters. */
function text(maxLength: number, allowed: RegExp): z.ZodString {
  return z
    .string({ error: ({ input }) => (input === undefined ? 'Required.' : 'Must be text.') })
    .trim()
    .min(1, 'Required.')
    .max(maxLength, `At most ${maxLength} characters.`)
    .refine((value) => allowed.test(value) && value.isWellFormed(), 'Must not hold control characters.');
}

export function line(maxLength = 200): z.ZodString {
  return text(maxLength, /^\P{Cc}*$/u);
}

export function paragraph(maxLength = 2000): z.ZodString {
  return text(maxLength, /^[\P{Cc}\r\n\t]*$/u).meta({ multiline: true });
}

export function isoDate(): z.ZodISODate {
  return z.iso.date({ error: ({ input }) => (input === undefined ? 'Required.' : 'Write the date as YYYY-MM-DD.') });
}

export function numberIn(min: number, max: number, unit: string): z.ZodNumber {
  const range = `Must be from ${min} to ${max} ${unit}.`;
  return z
    .number({ error: ({ input }) => (input === undefined ? 'Required.' : 'Must be a number.') })
    .min(min, range)
    .max(max, range)
    .meta({ unit });
}

export function problemsOf(error: z.ZodError): FieldProblem[] {
  return error.issues.map(({ path, message }) => ({ path: path.join('.'), message }));
}

/** Throws one line that names `subject` and the first fields at fault. */
export function parseOrExplain<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const problems = problemsOf(parsed.error).map(({ path, message }) => (path ? `${path}: ${message}` : message));
  const more = problems.length > 3 ? ` (and ${problems.length - 3} more)` : '';
  throw new InputError(`${subject} is not valid. ${problems.slice(0, 3).join(' ')}${more}`);
}
