// Where each test is done, and what becomes of it while the laboratory has not entered those positions.
import { awaitingLab } from '../../core/plan/lab-data.ts';
import type { Temperature, TestCase } from '../../core/plan/plan.ts';
import { readerProfile } from '../shared/reader/base.ts';
import { type ReaderTest, readerCase } from '../shared/reader/reader-test.ts';
import { type PlacedSetting, type PlacedTest, placedCase } from '../shared/reader/rf-tests.ts';
import { ROOM_TEMPERATURE } from '../shared/temperatures.ts';
import { extremesOf } from '../shared/transit.ts';
import type { TransitDeclarations, TransitIcs } from './ics.ts';
import { type Pair, type PositionValues, positionNamed } from './positions.ts';

export type TransitCase = TestCase<TransitDeclarations, PositionValues>;
type Citation = Pick<TestCase, 'id' | 'clauses'>;

/** The Reference PICCs and positions at room temperature, and those at the ends of the declared range. */
export type Coverage = (ics: TransitIcs) => { room: readonly Pair[]; extremes?: readonly Pair[] };

function settingOf(coverage: Coverage): PlacedSetting<TransitDeclarations, PositionValues> {
  return {
    profileOf: (ics) => readerProfile(ics.declarations),
    needs: [{ role: 'chamber' }, { role: 'positioner' }],
    pointsOf(ics, { labValues }) {
      const { room, extremes = [] } = coverage(ics);
      const at = (temperature: Temperature, pairs: readonly Pair[]) =>
        pairs.flatMap(([picc, name]) => {
          const position = positionNamed(name, labValues?.values);
          return position ? ics.samples.map(({ id }) => ({ sample: id, temperature, picc, position })) : [];
        });
      return [
        ...at(ROOM_TEMPERATURE, room),
        ...extremesOf(ics.declarations.temperature).flatMap((each) => at(each, extremes)),
      ];
    },
  };
}

function blockedWithoutPositions(testCase: TransitCase, coverage: Coverage): TransitCase {
  return {
    ...testCase,
    steps(ics, lab) {
      const { room, extremes = [] } = coverage(ics);
      const names = new Set([...room, ...extremes].map(([, name]) => name));
      const missing = [...names].filter((name) => !positionNamed(name, lab.labValues?.values));
      const blocked = missing.length > 0 ? awaitingLab(ics, `the coordinates of ${missing.join('; ')}`) : [];
      return [...testCase.steps(ics, lab), ...blocked];
    },
  };
}

export function atPositions(test: PlacedTest, citation: Citation, coverage: Coverage): TransitCase {
  return blockedWithoutPositions(placedCase(test, citation, settingOf(coverage)), coverage);
}

/** 6.1 has the protocol tested in position A1. */
export function atA1(test: ReaderTest, citation: Citation): TransitCase {
  const coverage: Coverage = () => ({ room: [[1, 'A1']] });
  return blockedWithoutPositions(readerCase(test, citation, settingOf(coverage)), coverage);
}
