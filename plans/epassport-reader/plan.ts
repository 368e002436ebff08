import type { Plan } from '../../core/plan/plan.ts';
import { AMD_7, ICAO_PART_4 } from '../limit-sets/standards.ts';
import { fieldStrength } from './cases/field-strength.ts';
import { typeAWaveform, typeBWaveform } from './cases/waveforms.ts';
import { type ReaderDeclarations, readerDeclarations } from './ics.ts';
import { READER_LIMITS } from './limits.ts';
import { fixtureOf } from './positions.ts';

export const epassportReader: Plan<ReaderDeclarations> = {
  id: 'epassport-reader',
  title: 'ePassport reader',
  standards: [`${AMD_7}, Annex M`, ICAO_PART_4],
  declarations: readerDeclarations,
  example: 'epassport-reader.ics.json',
  limits: READER_LIMITS,
  cases: [fieldStrength, typeAWaveform, typeBWaveform],
  readings: [
    'Table M.23 gives no dimensions for “ID-3 + 10 %”. Each side is enlarged by 10 %, and the Reference PICC lies along the field’s longer side.',
    'The annex gives no tolerance for setting 6.0 V. A setting from 5.95 V to 6.05 V is accepted, and a reading closer to the limit than the setting’s error is inconclusive.',
    'M.4.3.1 gives no figures. Type A is judged by ISO/IEC 14443-2:2001, and above 106 kbit/s by its Amendment 1, with t1 to t3 taken at 10 % and 90 % of the pause’s depth.',
  ],
  fixture: fixtureOf,
  simulatedDevice: (ics) => ({
    kind: 'contactless-reader',
    fixture: fixtureOf(ics),
    bitRates: ics.declarations.bitRates,
  }),
};
