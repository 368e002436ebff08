import { periods } from '../../core/iso14443/constants.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { labDefined } from '../../core/plan/lab-defined.ts';
import type { Plan } from '../../core/plan/plan.ts';
import { CEN_PART_1, CEN_PART_2 } from '../limit-sets/standards.ts';
import { limitsNamed } from '../shared/limit-on.ts';
import { BASE_READER_LIMITS, BASE_READER_READINGS, SIMULATED_PLATE } from '../shared/reader/base.ts';
import { BASE_AMBIENT } from '../shared/temperatures.ts';
import { cen, TRANSIT_LIMITS } from '../shared/transit.ts';
import { BASE_CASES, RANGE_B_FIELD } from './cases/base.ts';
import { AFI_00, afi, detectionTime, MEAN_DETECTION } from './cases/detection.ts';
import { reservedValues, WAIT_AFTER_SFGI_15 } from './cases/rfu.ts';
import { type TransitDeclarations, transitDeclarations } from './ics.ts';
import { EXAMPLE_POSITIONS, everyPair, fixtureOf, type PositionValues, positionValues } from './positions.ts';
import { atA1, atPositions, type Coverage, type TransitCase } from './setting.ts';

const limitOn = limitsNamed('transit');
const RANGE_B = limitOn(RANGE_B_FIELD, {}, { standard: CEN_PART_1, clause: 'range B', status: 'unknown' });

const OWN_LIMITS: readonly Limit[] = [
  RANGE_B,
  limitOn(
    MEAN_DETECTION,
    { max: 0.25, exclusive: 'max' },
    { standard: CEN_PART_1, clause: 't_detect', status: 'recalled' },
  ),
  limitOn(AFI_00, { min: 1 }, { standard: CEN_PART_2, clause: 'Table 3', status: 'confirmed' }),
  limitOn(WAIT_AFTER_SFGI_15, { min: periods(4096) }, { standard: CEN_PART_2, clause: '6.2.4.2', status: 'confirmed' }),
];

const inBothRanges: Coverage = (ics) => ({ room: everyPair(ics) });

function byTitle(id: string, clause: string, title: string): TransitCase {
  const description =
    'Only the title is known to cardbench. The procedure and the criteria are in the laboratory’s copy.';
  return labDefined({ id, title, description, clauses: [cen(clause)] });
}

export const transitReader: Plan<TransitDeclarations, PositionValues> = {
  id: 'transit-reader',
  title: 'Public transport reader',
  standards: [`${CEN_PART_2}, clause 6`],
  declarations: transitDeclarations,
  example: 'transit-reader.ics.json',
  ambient: BASE_AMBIENT,
  limits: [...OWN_LIMITS, ...TRANSIT_LIMITS, ...BASE_READER_LIMITS],
  labValues: { schema: positionValues, example: EXAMPLE_POSITIONS, exampleLimits: { [RANGE_B.id]: { min: 2.2 } } },
  cases: [
    atPositions(detectionTime('A'), { id: 'TC_PCD_D_TADT', clauses: [cen('6.2.1'), cen('5.3')] }, inBothRanges),
    atPositions(detectionTime('B'), { id: 'TC_PCD_D_TBDT', clauses: [cen('6.2.2'), cen('5.3')] }, inBothRanges),
    atA1(afi, { id: 'TC_PCD_D_AFI', clauses: [cen('6.2.3')] }),
    atA1(reservedValues, { id: 'TC_PCD_D_RFU', clauses: [cen('6.2.4')] }),
    byTitle('TC_PCD_D_PRO', '6.2.5', 'Management of proprietary protocols'),
    byTitle('TC_PCD_D_TAMF', '6.2.6', 'ATQA sent after a modulated field'),
    byTitle('TC_PCD_D_TBMF', '6.2.7', 'ATQB sent after a modulated field'),
    ...BASE_CASES,
  ],
  readings: [
    'Detection time is averaged for each position and Reference PICC of 5.3. Each start is drawn from its own tenth of a second. It always counts from the moment when the card is enabled: for a reader whose field is not always on, that is stricter than the note to 6.2.1.2.',
    'The AFI and RFU tests are done in position A1, as 6.1 has it for the procedures that they build on. “At least some” requests with AFI 00 is read as one, as in Table 3.',
    'Our copy of 6.2.4.2 is damaged and ends early. ATQA FFFE is sent as FE FF, and the line after it is lost. The CID and WTXM rules of 6.2.4.1 have no procedure there: the reader must answer with S(DESELECT). SFGI 15 reads as 0, yet about 302 µs is asked for: 4096/fc is demanded in this test alone.',
    '6.1 asks for 6 V on Reference PICC 1 “until 2020”, and for both results. Both decide. Field strength and waveforms are also tested at both ends of the declared temperature range.',
    'The title of 6.2.6 is illegible, and is inferred from 6.2.7. The changes of 6.3, for dual conformance with EMV, were not at hand and are not applied.',
    ...BASE_READER_READINGS,
  ],
  fixture: fixtureOf,
  simulatedDevice: ({ declarations: { bitRates } }) => ({
    kind: 'contactless-reader',
    fixture: SIMULATED_PLATE,
    bitRates,
    gate: true,
  }),
};
