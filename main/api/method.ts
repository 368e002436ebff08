import { z } from 'zod';
import type { Workbench } from '../workbench.ts';

export interface Method<Schema extends z.ZodType = z.ZodType, Output = unknown> {
  input: Schema;
  handle(input: z.output<Schema>, workbench: Workbench): Output;
}

/** The input of a method that takes none. */
export const nothing = z.object({});

/** The one declaration of an API method. Its types, its validation and both transports follow from it. */
export function method<Schema extends z.ZodType, Output>(
  input: Schema,
  handle: (input: z.output<Schema>, workbench: Workbench) => Output,
): Method<Schema, Output> {
  return { input, handle };
}
