// The positions of 5.3. Part 1 gives their coordinates, so the laboratory enters them.
import { z } from 'zod';
import type { Fixture, Position } from '../../core/fixture/fixture.ts';
import { line, numberIn } from '../../core/schema.ts';
import { CEN_PART_1 } from '../limit-sets/standards.ts';
import { PICC_CLASSES, type PiccClass } from '../shared/classes.ts';
import { fixtureAround } from '../shared/reader/base.ts';
import type { TransitIcs } from './ics.ts';

const IFM = ['A1', 'A2', 'A3', 'A4', 'A5', 'A6', 'A7', 'B1', 'B2', 'B3'] as const;
const COMMON = ['A1', 'A1,1', 'A1,2', 'A1,3', 'A1,4', 'A2'] as const;
const NAMES = [...new Set([...IFM, ...COMMON])];

export type PositionName = (typeof NAMES)[number];

export const positionValues = z
  .strictObject({
    reference: line().meta({ title: 'Taken from', description: 'Document, edition and table' }),
    positions: z
      .array(
        z.strictObject({
          name: z.enum(NAMES, 'Choose a position.').meta({ title: 'Position' }),
          xMm: numberIn(-200, 200, 'mm').meta({ title: 'x' }),
          yMm: numberIn(-200, 200, 'mm').meta({ title: 'y' }),
          zMm: numberIn(0, 200, 'mm').meta({ title: 'z' }),
        }),
      )
      .min(1, 'List at least one position.')
      .superRefine((list, context) => {
        for (const [index, { name }] of list.entries()) {
          if (list.findIndex((other) => other.name === name) === index) continue;
          context.addIssue({ code: 'custom', path: [index, 'name'], message: 'It is listed twice.' });
        }
      })
      .meta({
        title: 'Centre of the Reference PICC',
        description: 'From the middle of the reader’s surface: x to the right, y to the back, z upwards',
        itemTitle: 'position',
      }),
  })
  .meta({
    title: 'Test positions',
    description: `Their coordinates are in ${CEN_PART_1}. An IFM reader needs A1 to A7 and B1 to B3; a Common reader needs A1, A1,1 to A1,4 and A2.`,
  });

export type PositionValues = z.output<typeof positionValues>;

const MADE_UP: Record<PositionName, readonly [x: number, y: number, z: number]> = {
  A1: [0, 0, 0],
  A2: [0, 0, 18],
  A3: [-31, 0, 0],
  A4: [31, 0, 0],
  A5: [0, 33, 0],
  A6: [0, -33, 0],
  A7: [31, 33, 18],
  B1: [-31, 0, 32],
  B2: [0, 0, 32],
  B3: [31, 0, 32],
  'A1,1': [-23, 23, 0],
  'A1,2': [23, 23, 0],
  'A1,3': [23, -23, 0],
  'A1,4': [-23, -23, 0],
};

export const EXAMPLE_POSITIONS: PositionValues = {
  reference: 'Made up for the simulated bench',
  positions: NAMES.map((name) => ({ name, xMm: MADE_UP[name][0], yMm: MADE_UP[name][1], zMm: MADE_UP[name][2] })),
};

export const isIfm = (ics: TransitIcs): boolean => ics.declarations.readerKind === 'ifm';
export const isInRangeB = (name: string): boolean => name.startsWith('B');

export type Pair = readonly [picc: PiccClass, name: PositionName];

/** 5.3: range A with Reference PICCs 1 to 3, range B with the third. */
export function everyPair(ics: TransitIcs): Pair[] {
  return (isIfm(ics) ? IFM : COMMON).flatMap((name) =>
    (isInRangeB(name) ? ([3] as const) : PICC_CLASSES).map((picc): Pair => [picc, name]),
  );
}

export function positionNamed(name: PositionName, values: PositionValues | undefined): Position | undefined {
  const entered = values?.positions.find((each) => each.name === name);
  if (!entered) return undefined;
  const { xMm, yMm, zMm } = entered;
  return { id: `${name}-${zMm}`, point: name, place: `range ${name[0]}`, xMm, yMm, zMm };
}

export function fixtureOf(ics: TransitIcs, values?: PositionValues): Fixture {
  const positions = (isIfm(ics) ? IFM : COMMON).flatMap((name) => positionNamed(name, values) ?? []);
  return fixtureAround(positions, 'The laboratory’s positions');
}
