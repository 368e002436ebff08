import { z } from 'zod';
import type { Position } from '../../core/fixture/fixture.ts';
import type { Ics } from '../../core/plan/ics.ts';
import type { TestCase } from '../../core/plan/plan.ts';
import { numberIn } from '../../core/schema.ts';
import { CARD_FIELDS } from '../shared/card/plain-card.ts';
import { READER_FIELDS } from '../shared/reader/base.ts';

const MAX_POSITIONS = 30;

const positions = z
  .array(
    z.strictObject({
      xMm: numberIn(-200, 200, 'mm').meta({ title: 'x' }),
      yMm: numberIn(-200, 200, 'mm').meta({ title: 'y' }),
      zMm: numberIn(0, 200, 'mm').meta({ title: 'z' }),
    }),
  )
  .min(1, 'List at least one position.')
  .max(MAX_POSITIONS, `At most ${MAX_POSITIONS} positions.`)
  .meta({
    title: 'Positions that span the operating volume',
    description:
      'The centre of the Reference PICC, from the middle of the antenna. The protocol is tested at the first',
    itemTitle: 'position',
  });

export const pxdDeclarations = z
  .strictObject({
    alternates: z.boolean('Say true or false.').default(true).meta({ title: 'It supports automatic mode alternation' }),
    pcdMode: z.strictObject({ ...READER_FIELDS, positions }).meta({ title: 'PCD Mode' }),
    piccMode: z.strictObject(CARD_FIELDS).meta({ title: 'PICC Mode' }),
  })
  .meta({ title: 'Declarations' });

export type PxdDeclarations = z.output<typeof pxdDeclarations>;
export type PxdIcs = Ics<PxdDeclarations>;
export type PxdCase = TestCase<PxdDeclarations>;

export function positionsOf({ declarations }: PxdIcs): Position[] {
  return declarations.pcdMode.positions.map((each, index) => {
    const point = `P${index + 1}`;
    return { id: `${point}-${each.zMm}`, point, place: 'as declared', ...each };
  });
}

export function unlessAlternating({ declarations }: PxdIcs): string | undefined {
  return declarations.alternates ? undefined : 'The ICS does not declare automatic mode alternation.';
}
