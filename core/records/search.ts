import { z } from 'zod';
import { VERDICTS } from '../judging/verdict.ts';
import { isoDate } from '../schema.ts';

/** Every part that is given must match. */
export const searchSchema = z.object({
  /** Words from the applicant, product, samples, plan, or the number of the campaign or of a report. */
  query: z.string().max(200).optional(),
  plan: z.string().max(100).optional(),
  verdict: z.enum(VERDICTS).optional(),
  /** Part of a make, model or serial number. */
  instrument: z.string().max(410).optional(),
  /** Under way at some time between these days, in UTC. */
  from: isoDate().optional(),
  to: isoDate().optional(),
  /** With `instrument`: tested on or after the day of its latest calibration on record. */
  sinceCalibration: z.boolean().optional(),
  offset: z.int().nonnegative().optional(),
});

export type Search = z.output<typeof searchSchema>;

export const SEARCH_PAGE = 100;
