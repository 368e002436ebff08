// The measurement points of M.7.
import type { Field, Fixture, Position } from '../../core/fixture/fixture.ts';
import type { Step } from '../../core/plan/plan.ts';
import { type ReaderIcs, temperaturesOf, volumeHeightMm } from './ics.ts';

/** An ID-1 card, lying along the field. */
const REFERENCE_PICC: Fixture['probe'] = { name: 'Reference PICC', widthMm: 54, lengthMm: 85.6 };

const PLACES = [
  ['back left corner', -1, 1],
  ['back right corner', 1, 1],
  ['front right corner', 1, -1],
  ['front left corner', -1, -1],
  ['centre', 0, 0],
] as const;

const tenths = (mm: number): number => Math.round(mm * 10) / 10 + 0;

export function fixtureOf({ declarations: { volume } }: ReaderIcs): Fixture {
  const { designType, angleDeg = 180, zMaxMm = 0, fieldWidthMm: widthMm, fieldLengthMm: lengthMm, corners } = volume;
  const field = (label: string, centreXMm: number, tiltDeg = 0): Field => ({
    label,
    centreXMm,
    widthMm,
    lengthMm,
    tiltDeg,
  });
  const fields =
    designType === '1' || designType === '1a'
      ? [field('A', -widthMm / 2), field('B', widthMm / 2, designType === '1a' ? 180 - angleDeg : 0)]
      : [field('A', 0)];

  const inset = corners === 'inside' ? REFERENCE_PICC : { widthMm: 0, lengthMm: 0 };
  const heights = new Set([0, 7.5, Math.max(volumeHeightMm(designType), zMaxMm)]);
  // Height is outermost: changing the spacer takes longer than sliding the card.
  const positions = [...heights].flatMap((zMm) =>
    fields.flatMap(({ label, centreXMm }) =>
      PLACES.map(([place, right, back], index): Position => {
        const point = `${label}${index + 1}`;
        const xMm = tenths(centreXMm + (right * (widthMm - inset.widthMm)) / 2);
        return { id: `${point}-${zMm}`, point, place, xMm, yMm: tenths((back * (lengthMm - inset.lengthMm)) / 2), zMm };
      }),
    ),
  );
  return { fields, probe: REFERENCE_PICC, positions };
}

/** Every sample at every temperature and position, as all layer 2 tests ask (M.3.4, M.3.5). */
export function everyPoint(ics: ReaderIcs): Pick<Step, 'sample' | 'temperature' | 'position'>[] {
  const { positions } = fixtureOf(ics);
  return ics.samples.flatMap(({ id: sample }) =>
    temperaturesOf(ics).flatMap((temperature) => positions.map((position) => ({ sample, temperature, position }))),
  );
}

/** Where the timing and protocol tests are done: above the centre of the first field. */
export function middleOf(ics: ReaderIcs): Position {
  return fixtureOf(ics).positions.find(({ place, zMm }) => place === 'centre' && zMm === 7.5)!;
}
