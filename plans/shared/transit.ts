// What the two plans of CEN/TS 16794-2 have in common.
import { z } from 'zod';
import type { Limit } from '../../core/judging/limit.ts';
import { LAB_DEFINED_LIMIT } from '../../core/plan/lab-defined.ts';
import type { Temperature } from '../../core/plan/plan.ts';
import { numberIn } from '../../core/schema.ts';
import { CEN_PART_2 } from '../limit-sets/standards.ts';
import { scenarioLimits } from './scenario-procedure.ts';
import { ROOM_TEMPERATURE, temperatureLimit } from './temperatures.ts';

export const cen = (clause: string): string => `${CEN_PART_2}, ${clause}`;

export const temperatureRange = z
  .strictObject({
    minC: numberIn(-60, 26, '°C').meta({ title: 'Lowest' }),
    maxC: numberIn(20, 125, '°C').meta({ title: 'Highest' }),
  })
  .refine(({ minC, maxC }) => minC <= maxC, { path: ['maxC'], message: 'Must not be below the lowest temperature.' })
  .meta({ title: 'Operating temperature' });

/** The ends of the range that lie outside room temperature. Hot comes last, so that no dew forms. */
export function extremesOf({ minC, maxC }: z.output<typeof temperatureRange>): Temperature[] {
  return [minC, maxC]
    .filter((celsius) => Math.abs(celsius - ROOM_TEMPERATURE.celsius) > ROOM_TEMPERATURE.toleranceC)
    .map((celsius) => ({ celsius, toleranceC: 3 }));
}

export const TRANSIT_LIMITS: readonly Limit[] = [
  temperatureLimit({ standard: CEN_PART_2, clause: '5.2', status: 'confirmed' }),
  ...scenarioLimits(CEN_PART_2, '6 and 7'),
  LAB_DEFINED_LIMIT,
];
