import type { TestCase } from '../../../core/plan/plan.ts';
import { AMD_7, ICAO_PART_4 } from '../../limit-sets/standards.ts';
import { dcVoltage } from '../../shared/reader/field-strength.ts';
import { calibratedAt } from '../../shared/reference-picc.ts';
import type { ReaderDeclarations } from '../ics.ts';
import { LOAD_VOLTS } from '../limits.ts';
import { everyPoint } from '../positions.ts';
import { usualResistors } from '../resistors.ts';

const ENDS = [
  { end: 'Hmin', resonanceHz: 15e6, fieldAPerM: 2 },
  { end: 'Hmax', resonanceHz: 18e6, fieldAPerM: 7 },
] as const;

export const fieldStrength: TestCase<ReaderDeclarations> = {
  id: 'M.4.1',
  title: 'Operating field strength',
  description:
    'The loaded field must lie between 2.0 and 7.0 A/m at every position. A Reference PICC calibrated to show 6.0 V at ' +
    '2.0 A/m (tuned to 15 MHz) must show at least that; one calibrated to show 6.0 V at 7.0 A/m (18 MHz) must show no more.',
  clauses: [`${AMD_7}, M.4.1`, `${ICAO_PART_4}, 3.1`],
  basis: 'standard',
  needs: [
    { role: 'chamber' },
    { role: 'referencePicc' },
    { role: 'positioner' },
    { role: 'hostLink' },
    { role: 'meter' },
  ],
  faults: ['weak-corner', 'strong-field', 'weak-when-hot'],
  steps: (ics) =>
    ENDS.flatMap(({ end, resonanceHz, fieldAPerM }) => {
      const setup = calibratedAt(resonanceHz, fieldAPerM, LOAD_VOLTS, usualResistors(resonanceHz, fieldAPerM)?.r2);
      const procedure = { key: end, label: `${end}, ${fieldAPerM} A/m`, ...dcVoltage(end, LOAD_VOLTS), setup };
      return everyPoint(ics).map((point) => ({ ...procedure, ...point }));
    }),
};
