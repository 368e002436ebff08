import type { Plan } from '../../core/plan/plan.ts';
import { AMD_7, ICAO_PART_4 } from '../limit-sets/standards.ts';
import { fieldStrength } from './cases/field-strength.ts';
import { loadModulation } from './cases/load-modulation.ts';
import { PROTOCOL_CASES } from './cases/protocol.ts';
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
  ambient: { celsius: [20, 26], humidityPercent: [25, 75], source: 'Table M.2' },
  limits: READER_LIMITS,
  cases: [fieldStrength, loadModulation, typeAWaveform, typeBWaveform, ...PROTOCOL_CASES],
  readings: [
    'Table M.23 gives no dimensions for “ID-3 + 10 %”. Each side is enlarged by 10 %, and the Reference PICC lies along the field’s longer side.',
    'The annex gives no tolerance for setting 6.0 V. A setting from 5.95 V to 6.05 V is accepted, and a reading closer to the limit than the setting’s error is inconclusive.',
    'M.4.3.1 gives no figures. Type A is judged by ISO/IEC 14443-2:2001, and above 106 kbit/s by its Amendment 1, with t1 to t3 taken at 10 % and 90 % of the pause’s depth.',
    'M.4.2 repeats its step “at 2,0 A/m” while the field rises: the current field strength is meant. It moves the Reference PICC along z, so positions above the same point coincide and are tested once. A load modulation from 3 % below to 1 % above its target is accepted.',
    'The FDT, TR0 and TR1 “limits” of M.5.1.2 and M.5.6 are a card’s timing, which the reader has to accept. The FDT tolerance is that of Table M.10, not the ±200 ns of ICAO Table 14.',
    'M.5.2 to M.5.4 give no values, so those of ISO/IEC 14443-3 are used.',
    'The step tables of Annex H, to which M.6 refers, are rebuilt from the rules of ISO/IEC 14443-3 and -4. The standard sets a reader no deadline, so each step allows it 6 s.',
  ],
  fixture: fixtureOf,
  simulatedDevice: (ics) => ({
    kind: 'contactless-reader',
    fixture: fixtureOf(ics),
    bitRates: ics.declarations.bitRates,
  }),
};
