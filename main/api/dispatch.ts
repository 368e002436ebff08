import { z } from 'zod';
import { type ErrorReport, InputError, reportOf } from '../../core/errors.ts';
import { parseOrExplain } from '../../core/schema.ts';
import type { Workbench } from '../workbench.ts';
import type { Method } from './method.ts';
import { archiveMethods } from './methods/archive.ts';
import { benchMethods } from './methods/benches.ts';
import { campaignMethods } from './methods/campaigns.ts';
import { captureMethods } from './methods/captures.ts';
import { caseMethods } from './methods/cases.ts';
import { fileMethods } from './methods/files.ts';
import { labMethods } from './methods/lab.ts';
import { peopleMethods } from './methods/people.ts';
import { planMethods } from './methods/plans.ts';
import { recordMethods } from './methods/records.ts';
import { reportMethods } from './methods/reports.ts';
import { runMethods } from './methods/run.ts';
import { valueMethods } from './methods/values.ts';
import { RIGHTS } from './rights.ts';

export const METHODS = {
  ...archiveMethods,
  ...labMethods,
  ...peopleMethods,
  ...recordMethods,
  ...benchMethods,
  ...campaignMethods,
  ...captureMethods,
  ...fileMethods,
  ...planMethods,
  ...reportMethods,
  ...runMethods,
  ...caseMethods,
  ...valueMethods,
};

export type Reply = { output?: unknown } | { error: ErrorReport };

const requestSchema = z.object({ method: z.string(), input: z.unknown() });

/** The one door into the main process, for both transports. Never throws. */
export async function dispatch(workbench: Workbench, request: unknown): Promise<Reply> {
  try {
    const { method: name, input } = parseOrExplain(requestSchema, request, 'The request');
    if (!Object.hasOwn(METHODS, name)) throw new InputError(`There is no method "${name}".`);
    workbench.access.require(RIGHTS[name as keyof typeof METHODS]);
    const method: Method = METHODS[name as keyof typeof METHODS];
    return { output: await method.handle(parseOrExplain(method.input, input, 'The entry'), workbench) };
  } catch (error) {
    return { error: reportOf(error) };
  }
}
