// What ISO/IEC 10373-6 asks of any card, for the plans that take it over whole.

import type { CardType } from '../../../core/iso14443/constants.ts';
import type { Limit } from '../../../core/judging/limit.ts';
import { labDefined } from '../../../core/plan/lab-defined.ts';
import type { TestCase } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import { citing } from '../../limit-sets/cite.ts';
import { ISO_10373_6, ISO_14443_2_2016 } from '../../limit-sets/standards.ts';
import { baseLimitsOf } from '../base-limits.ts';
import { ratePairsOf } from './activation.ts';
import * as activation from './activation-tests.ts';
import * as blocks from './block-tests.ts';
import { type CardCase, type CardSetting, cardCase } from './card-case.ts';
import type { CardProcedure, CardTest, CardUnderTest } from './card-test.ts';
import { CARD_BENCH_LIMITS } from './limits.ts';
import { loadModulation } from './load-modulation.ts';
import type { CardFields } from './plain-card.ts';
import { TESTER } from './procedure.ts';
import { repeatedSequence } from './reception.ts';
import { stressCases } from './stress-cases.ts';
import { EXTREME_FRAMINGS, frameDelayTime, leastTurnAround, polling, typeBFraming } from './timing-tests.ts';
import { typeAStates } from './type-a-states.ts';
import { typeBAnticollision, typeBStates } from './type-b-states.ts';

/** The limit depends on the class. */
function classModulation(card: CardUnderTest, field: number, { piccClass }: CardFields): CardProcedure[] {
  const procedure = loadModulation(card, field, 2011);
  const measure: CardProcedure['measure'] = (evidence) => {
    const findings = procedure.measure(evidence);
    const measurements = findings.measurements.map((measurement) => ({
      ...measurement,
      instances: measurement.instances.map((each) => ({ ...each, context: { ...each.context, piccClass } })),
    }));
    return { ...findings, measurements };
  };
  return [{ ...procedure, measure }];
}

const ANALOGUE: readonly Omit<CardCase, 'clauses' | 'basis' | 'spread'>[] = [
  {
    id: 'PICC.LMA',
    title: 'Load modulation amplitude',
    description:
      'In each field strength, both sidebands of the answer to a request must reach 22/√H mV peak. For classes 2 and 3, no more than 14 mV is asked.',
    needs: [TESTER],
    faults: ['weak-modulation', 'needs-strong-field'],
    procedures: classModulation,
  },
  {
    id: 'PICC.FIELD',
    title: 'Operating field strength',
    description:
      'In each field strength and at each declared bit rate, the card must be activated and answer TEST_COMMAND1 and TEST_COMMAND2, three times out of three. The tester uses its usual waveform.',
    needs: [TESTER],
    faults: ['needs-strong-field'],
    procedures: (card, field) =>
      ratePairsOf(card.rates).map((rates) =>
        repeatedSequence(card, { name: formatValue(field, 'A/m'), rates, repeats: 3 }),
      ),
  },
];

const framing = typeBFraming(
  {
    description:
      'The card must answer REQB with the shortest, a nominal and the longest framing. Its ATQB must keep the limits of SOF, EGT, EOF, TR0, TR1 and subcarrier turn-off.',
    faults: ['long-sof', 'short-eof', 'long-egt', 'needs-short-egt', 'short-tr0', 'long-tr1', 'lingering-subcarrier'],
  },
  ['picc.sofLow', 'picc.sofHigh', 'picc.egt', 'picc.eof', 'picc.tr0', 'picc.tr1', 'picc.subcarrierOff'],
  EXTREME_FRAMINGS,
);
const startUp = { ...polling, description: `${polling.description} That time is 5 ms.`, faults: ['slow-start'] };

const PROTOCOL: readonly (readonly [id: string, clause: string, title: string, CardTest, only?: CardType])[] = [
  ['POLLING', 'G.3.2, G.4.2', 'Polling', startUp],
  ['FDT', 'G.3.3', 'Frame delay time', frameDelayTime, 'A'],
  ['STATES-A', 'G.3.3', 'State transitions, Type A', typeAStates, 'A'],
  ['ANTICOLL-A', 'G.3.4', 'Anticollision, Type A', activation.typeAAnticollision, 'A'],
  ['RATS', 'G.3.5', 'Handling of RATS', activation.ratsHandling, 'A'],
  ['PPS', 'G.3.6', 'Handling of PPS', activation.ppsHandling, 'A'],
  ['FRAMING', 'G.4.3', 'Framing, Type B', framing, 'B'],
  ['TR2', 'G.4', 'Least TR2', leastTurnAround, 'B'],
  ['STATES-B', 'G.4.4', 'State transitions, Type B', typeBStates, 'B'],
  ['ANTICOLL-B', 'G.4.5', 'Anticollision, Type B', typeBAnticollision, 'B'],
  ['ATTRIB', 'G.4.6', 'Handling of ATTRIB', activation.attribHandling, 'B'],
  ['FSD', 'G.3.7, G.4.7', 'Handling of the reader’s frame size', activation.frameSizeHandling],
  ['I-BLOCKS', 'G.5.2', 'Exchange of I-blocks', blocks.iBlocks],
  ['CHAIN-IN', 'G.5.2', 'Chaining by the reader', blocks.readerChaining],
  ['CHAIN-OUT', 'G.5.2', 'Chaining by the card', blocks.cardChaining],
  ['DESELECT', 'G.5.2', 'DESELECT', blocks.deselection],
  ['WTX', 'G.5.2', 'Request for waiting time extension', blocks.waitingTimeExtension],
  ['ERRORS', 'G.5.3', 'Error detection', blocks.errorDetection],
  ['CID', 'G.5.4', 'Reaction on CID', blocks.cidHandling],
];

/** The base tests that cardbench has no procedure for. */
const OF_THE_LAB = [
  [
    'RECEPTION',
    'analogue',
    'Reception of the extreme waveforms',
    'The card must receive the extreme waveforms that ISO/IEC 14443-2 allows a reader.',
  ],
  [
    'LOADING',
    'analogue',
    'Maximum loading effect',
    'The card must not load the field more than the Reference PICC of its class.',
  ],
  [
    'EMD',
    'analogue',
    'EMD level and low EMD time',
    'Before each answer, the card’s electromagnetic disturbance must stay below its limit.',
  ],
  [
    'NAD-PARAMETERS',
    'protocol',
    'Reaction on NAD and S(PARAMETERS)',
    'The card must handle NAD and S(PARAMETERS) as it declares, or ignore them.',
  ],
] as const;

export function baseCardCases<Declarations>(setting: CardSetting<Declarations>): TestCase<Declarations>[] {
  const { clauses, cardOf } = setting;
  const basis = 'reconstructed';
  const protocol = PROTOCOL.map(([id, clause, title, test, only]): TestCase<Declarations> => {
    const cited = { id: `PICC.${id}`, title, clauses: [clauses.protocol, `${ISO_10373_6}, ${clause}`] };
    const testCase = cardCase(
      { ...test, ...cited, basis, only, spread: test === startUp ? 'fields' : undefined },
      setting,
    );
    if (test !== blocks.waitingTimeExtension) return testCase;
    return {
      ...testCase,
      notApplicable: (ics) => (cardOf(ics).commands.slow ? undefined : 'The ICS names no command that asks for WTX.'),
    };
  });
  return [
    ...ANALOGUE.map((test) =>
      cardCase({ ...test, basis, clauses: [clauses.analogue], spread: 'fields and temperatures' }, setting),
    ),
    ...protocol,
    ...stressCases(setting),
    ...OF_THE_LAB.map(([id, part, title, description]) =>
      labDefined<Declarations, unknown>({ id: `PICC.${id}`, title, description, clauses: [clauses[part]] }),
    ),
  ];
}

/** The field below which 22/√H mV is more than 14 mV. */
const SMALL_CLASS = { piccClass: [2, 3], field: { atMost: 2.469 } };

export const BASE_CARD_LIMITS: readonly Limit[] = [
  ...citing('2016', ISO_14443_2_2016)('8.2.2 and 9.2.2', 'recalled', [
    ['picc.lmaUpper', { min: 0.014 }, SMALL_CLASS],
    ['picc.lmaLower', { min: 0.014 }, SMALL_CLASS],
  ]),
  ...baseLimitsOf('picc'),
  ...CARD_BENCH_LIMITS,
];

export const BASE_CARD_READINGS: readonly string[] = [
  'The text of ISO/IEC 10373-6 was not at hand. The PICC cases follow the rules of ISO/IEC 14443 and summaries of its 2011 edition, whose clause numbers they cite. Polling is tested in every field strength, the rest of Annex G at about 4.5 A/m. The resonance frequency, which is informative, is not measured.',
  'The bench keeps the field to ± 1 %, by a calibration coil that is taken to give 0.32 V rms for each A/m, a recalled figure. The two stresses come last.',
];
