import type { Limit } from '../../core/judging/limit.ts';
import { LAB_DEFINED_LIMIT } from '../../core/plan/lab-defined.ts';
import type { Plan } from '../../core/plan/plan.ts';
import { AMD_6, ISO_10373_6, ISO_14443_3_2018 } from '../limit-sets/standards.ts';
import { BASE_CARD_LIMITS, BASE_CARD_READINGS } from '../shared/card/base.ts';
import { simulatedPlainCard } from '../shared/card/plain-card.ts';
import { limitsNamed, type Source } from '../shared/limit-on.ts';
import { BASE_READER_LIMITS, BASE_READER_READINGS, fixtureAround, SIMULATED_PLATE } from '../shared/reader/base.ts';
import { scenarioLimits } from '../shared/scenario-procedure.ts';
import { BASE_AMBIENT, temperatureLimit } from '../shared/temperatures.ts';
import { ALTERNATION, alternationCycle, endOfPcdMode, pollingInEachCycle } from './cases/alternation.ts';
import { bothTypes, PCD_MODE_CASES, PICC_MODE_CASES } from './cases/modes.ts';
import { durationAndExit, RESUMPTION, reactionToPolling } from './cases/picc-mode.ts';
import { type PxdDeclarations, positionsOf, pxdDeclarations } from './ics.ts';

const limitOn = limitsNamed('amd6');
const at = (clause: string): Source => ({ standard: AMD_6, clause, status: 'confirmed' });
const PART_3: Source = { standard: ISO_14443_3_2018, clause: '5.1', status: 'confirmed' };
const MORE_THAN = (min: number) => ({ min, exclusive: 'min' }) as const;

const ALTERNATION_LIMITS: readonly Limit[] = [
  limitOn(ALTERNATION.cycle, { max: 1 }, PART_3),
  limitOn(ALTERNATION.excess, MORE_THAN(0), at('8.3.2.1.4')),
  limitOn(ALTERNATION.spread, { min: 5e-3 }, PART_3),
  ...[ALTERNATION.requestsA, ALTERNATION.requestsB].map((each) => limitOn(each, { min: 1 }, at('8.3.2.2.1.4'))),
  ...[ALTERNATION.plainA, ALTERNATION.plainB].map((each) => limitOn(each, MORE_THAN(5e-3), at('8.3.2.2.1.4'))),
  limitOn(ALTERNATION.resumed, { min: 1 }, at('8.3.2.2.2.4')),
  limitOn(ALTERNATION.firstMode, MORE_THAN(0), at('8.3.2.2.2.4')),
  limitOn(RESUMPTION, { max: 1, exclusive: 'max' }, at('8.3.2.3.2.3')),
];

export const pxd: Plan<PxdDeclarations> = {
  id: 'pxd',
  title: 'Dual-mode device (PXD)',
  standards: [AMD_6],
  declarations: pxdDeclarations,
  example: 'pxd.ics.json',
  ambient: BASE_AMBIENT,
  limits: [
    ...ALTERNATION_LIMITS,
    temperatureLimit({ standard: ISO_10373_6, clause: '4.1', status: 'recalled' }),
    ...scenarioLimits(AMD_6, '8.3 and G.5.7'),
    LAB_DEFINED_LIMIT,
    ...BASE_READER_LIMITS,
    ...BASE_CARD_LIMITS,
  ],
  cases: [
    alternationCycle,
    pollingInEachCycle,
    endOfPcdMode,
    reactionToPolling,
    durationAndExit,
    bothTypes,
    ...PCD_MODE_CASES,
    ...PICC_MODE_CASES,
  ],
  readings: [
    't_cyc (1 s) and t_diff (5 ms) are those of ISO/IEC 14443-3:2018. Every whole cycle of the record counts. Randomness is judged by t_diff alone, and a gap in the field of less than 100 µs is taken for modulation.',
    '8.3.2.2.2 sets no time. A whole cycle must be over within 7 s of the card’s last answer. The first gap in the field counts as PICC Mode if it outlasts the PCD Mode after it.',
    'In 8.3.2.3.1 the answers must be those of the declared types. Where the first request is answered, the second follows 5 ms after that answer. In 8.3.2.3.2 the sample is in place before the field comes on, and the HALT command is HLTA, or S(DESELECT) for Type B.',
    'Of G.5.7, only the heading was at hand. That a card keeps to the type it hears first follows from 8.3.2.3.1.5. That it does so until the field goes off is recalled.',
    'All tests are done at room temperature. PCD Mode is tested at the declared positions, and PICC Mode at Hmin, 4.5 A/m and Hmax.',
    ...BASE_READER_READINGS,
    ...BASE_CARD_READINGS,
  ],
  fixture: (ics) => fixtureAround(positionsOf(ics), 'The applicant’s positions'),
  simulatedDevice: ({ declarations: { pcdMode, piccMode } }) => ({
    kind: 'pxd',
    reader: { kind: 'contactless-reader', fixture: SIMULATED_PLATE, bitRates: pcdMode.bitRates },
    card: simulatedPlainCard(piccMode),
  }),
};
