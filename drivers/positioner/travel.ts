import { z } from 'zod';
import { InstrumentError } from '../../core/errors.ts';
import { describePosition, type Position } from '../../core/fixture/fixture.ts';
import { numberIn } from '../../core/schema.ts';

const machineMm = (title: string, description?: string): z.ZodNumber =>
  numberIn(-2000, 2000, 'mm').meta({ title, description });

/** In the machine's coordinates, with z upwards. The first three have no default, since a guess could break the reader. */
export const travelSettings = z.strictObject({
  centreX: machineMm('Machine X of the volume’s centre'),
  centreY: machineMm('Machine Y of the volume’s centre'),
  plateZ: machineMm('Machine Z at the plate', 'Where the probe just touches it. It never goes lower.'),
  reachX: numberIn(0, 1000, 'mm').default(100).meta({ title: 'Travel to either side in X' }),
  reachY: numberIn(0, 1000, 'mm').default(60).meta({ title: 'Travel to either side in Y' }),
  topMm: numberIn(5, 500, 'mm').default(40).meta({ title: 'Highest point above the plate' }),
  crossingMm: numberIn(1, 500, 'mm').default(10).meta({ title: 'Least height for a sideways move' }),
  feedMmPerMinute: numberIn(10, 10_000, 'mm/min').default(1000).meta({ title: 'Speed' }),
});

export type Travel = z.output<typeof travelSettings>;
export type Point = readonly [x: number, y: number, z: number];

export function machinePoint(travel: Travel, position: Position): Point {
  const { xMm, yMm, zMm } = position;
  if (!(Math.abs(xMm) <= travel.reachX && Math.abs(yMm) <= travel.reachY && zMm >= 0 && zMm <= travel.topMm))
    throw new InstrumentError(`${describePosition(position)} is outside the positioner’s travel limits.`);
  return [travel.centreX + xMm, travel.centreY + yMm, travel.plateZ + zMm];
}

/** Up, across and down, so that the probe never slides over the plate. */
export function pathBetween(travel: Travel, from: Point, to: Point): Point[] {
  if (Math.hypot(to[0] - from[0], to[1] - from[1]) < 0.01) return [to];
  const z = Math.max(from[2], to[2], travel.plateZ + Math.min(travel.crossingMm, travel.topMm));
  return [[from[0], from[1], z], [to[0], to[1], z], to];
}
