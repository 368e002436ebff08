import type { Step, TestCase } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import { AMD_7, ICAO_PART_4 } from '../../limit-sets/standards.ts';
import { EMULATION } from '../../shared/reader/reader-test.ts';
import { receptionAtHeight } from '../../shared/reader/reception.ts';
import { modulatingAt } from '../../shared/reference-picc.ts';
import type { ReaderDeclarations, ReaderIcs } from '../ics.ts';
import { LOAD_VOLTS } from '../limits.ts';
import { everyPoint } from '../positions.ts';
import { profileOf } from '../profile.ts';
import { usualResistors } from '../resistors.ts';

const RESONANCES_HZ = [15e6, 18e6];
const LEAST_FIELD = 2;
const FIELDS = Array.from({ length: 11 }, (_, index) => LEAST_FIELD + 0.5 * index);
const PEAK_VOLTS = 13.1e-3;

function stepsAt(ics: ReaderIcs, resonanceHz: number, field: number): Step[] {
  const falls = ics.declarations.options.fallingLoadModulation && field > LEAST_FIELD;
  const procedure = {
    ...receptionAtHeight(profileOf(ics), LOAD_VOLTS, field > LEAST_FIELD),
    key: `${resonanceHz}-${field}`,
    label: `${formatValue(resonanceHz, 'Hz')}, ${formatValue(field, 'A/m')}`,
    setup: modulatingAt({
      resonanceHz,
      assemblyFieldAPerM: field,
      volts: LOAD_VOLTS,
      peakVolts: falls ? 30e-3 / field ** 1.2 : PEAK_VOLTS,
      usualOhms: falls ? undefined : usualResistors(resonanceHz, field),
    }),
  };
  // The height is then found anew, so positions above the same point would repeat each other.
  return everyPoint(ics).flatMap((point) => (point.position?.zMm === 0 ? [{ ...procedure, ...point }] : []));
}

export const loadModulation: TestCase<ReaderDeclarations> = {
  id: 'M.4.2',
  title: 'Load modulation reception',
  description:
    'A Reference PICC, tuned to 15 and to 18 MHz, is set to 6.0 V and a load modulation of 13.1 mV at each field strength from ' +
    '2.0 to 7.0 A/m, in steps of 0.5. Above each point it is moved to the height where it shows 6.0 V. The reader must receive ' +
    'it there, as Type A and as Type B, at every bit rate. A field strength that the reader does not reach at a point does not apply.',
  clauses: [`${AMD_7}, M.4.2`, `${ICAO_PART_4}, 3.2`],
  basis: 'standard',
  needs: [{ role: 'chamber' }, { role: 'referencePicc' }, { role: 'positioner' }, ...EMULATION],
  faults: ['deaf-receiver', 'narrow-receiver'],
  steps: (ics) => RESONANCES_HZ.flatMap((resonanceHz) => FIELDS.flatMap((field) => stepsAt(ics, resonanceHz, field))),
};
