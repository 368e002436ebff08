// What the reader makes of a card's parameters (ISO/IEC 14443-3, 7.9 and 7.10; 14443-4, 5).
import { toHex } from '../../../core/hex.ts';
import { BIT_RATES, type CardType } from '../../../core/iso14443/constants.ts';
import { startUpWaits } from '../../../core/iso14443/gaps.ts';
import { encodeRateCapability, frameSizeOf } from '../../../core/iso14443/parameters.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import type { Reaction } from '../../../core/scenario/scenario.ts';
import {
  ACK,
  CHAINED,
  DESELECT,
  exchange,
  I,
  MUST_CHAIN,
  type Row,
  reaction,
  restOfChain,
  SAME,
  TWO_COMMANDS,
} from './blocks.ts';
import { activation, ats, cardOf, ppsResponse, selection } from './card.ts';
import {
  EMULATION,
  emulating,
  longCommand,
  type ReaderProfile,
  type ReaderScenario,
  type ReaderTest,
  session,
  table,
} from './reader-test.ts';
import { WAITS, waitIn } from './waits.ts';

const RECONSTRUCTED = { basis: 'reconstructed', needs: EMULATION } as const;

/** The rule checker holds every frame against FSC. The table makes sure that a command was long enough to matter. */
function frameSizes(type: CardType, { commands, chains }: ReaderProfile): Procedure {
  const scenarios = (chains ? [0, 1, 8] : [0, 1]).map((fsci) => {
    const card = cardOf(type, { fsci });
    const [key, title] = [`fsci-${fsci}`, `FSC of ${frameSizeOf(fsci)} bytes`];
    const rows: Row[] = [
      [CHAINED(), ACK(SAME), { ...MUST_CHAIN, meanwhile: [reaction(card, [I(), I(SAME)])] }],
      ...restOfChain(card),
    ];
    return session(key, title, card, [longCommand(Math.min(260, frameSizeOf(fsci) + 16)), commands[1]], rows);
  });
  return emulating({ key: 'frame-size', label: 'Frame sizes', scenarios });
}

/** After a missing or damaged ATS the reader may repeat RATS. Then it has to deselect the card. */
function ratsScenarios({ commands }: ReaderProfile): ReaderScenario[] {
  const card = cardOf('A');
  const troubles: [key: string, words: string, Reaction][] = [
    ['missing', 'No ATS', { expect: { name: 'RATS' } }],
    ['damaged', 'ATS with a wrong CRC', ats(card, { error: 'crc' })],
  ];
  return [
    session('valid', 'Valid ATS', card, commands),
    ...troubles.flatMap(([key, words, trouble]) => [
      table(`${key}-always`, `${words}, every time`, { commands }, [
        ...selection(card),
        trouble,
        { expect: DESELECT, meanwhile: [trouble] },
      ]),
      table(`${key}-once`, `${words}, once`, { commands }, [
        ...selection(card),
        trouble,
        { ...ats(card), orEnd: [DESELECT] },
        ...exchange(card, TWO_COMMANDS),
      ]),
    ]),
  ];
}

export const ratsAndAts: ReaderTest = {
  ...RECONSTRUCTED,
  title: 'Handling of RATS and frame size selection',
  description:
    'The reader must go on after a valid ATS, and repeat RATS or deselect the card after a missing or damaged one. It must keep its frames within the card’s FSC, and wait the start-up frame guard time for SFGI 0, 1 and 14.',
  faults: ['ignores-crc', 'ignores-fsc', 'ignores-sfgt'],
  procedures: (reader) => [
    emulating({ key: 'ats', label: 'RATS and ATS', scenarios: ratsScenarios(reader) }),
    frameSizes('A', reader),
    emulating({
      key: 'sfgt',
      label: 'Start-up frame guard time',
      scenarios: [0, 1, 14].map((sfgi) =>
        session(`sfgi-${sfgi}`, `SFGI ${sfgi}`, cardOf('A', { sfgi }), reader.commands),
      ),
      measure: (played) => [waitIn(played, WAITS.startUp, startUpWaits)],
    }),
  ],
};

/** Without a valid response the reader may repeat PPS, and has to stay at 106 kbit/s. */
function ppsScenarios({ commands, bitRates }: ReaderProfile): ReaderScenario[] {
  const every = [...BIT_RATES];
  const card = cardOf('A', { rateCapability: encodeRateCapability({ pcd: every, picc: every, sameBothWays: false }) });
  const premise = 'the reader has to send PPS';
  const troubles: [key: string, words: string, Reaction][] = [
    ['missing', 'No PPS response', { expect: { name: 'PPS' } }],
    ['damaged', 'PPS response with a wrong CRC', ppsResponse(card, { error: 'crc' })],
  ];
  return [
    ...bitRates
      .filter((bitRate) => bitRate !== 106)
      .map((bitRate) =>
        session(`valid-${bitRate}`, `Valid response for ${bitRate} kbit/s`, cardOf('A', { bitRate }), commands),
      ),
    session('faster-to-card', 'Higher rates to the card only', cardOf('A', { rateCapability: 0x07 }), commands),
    session('faster-back', 'Higher rates from the card only', cardOf('A', { rateCapability: 0x70 }), commands),
    ...troubles.map(([key, words, trouble]) =>
      table(key, words, { commands }, [
        ...activation(card),
        { ...trouble, premise },
        { expect: { ...I(0), bitRate: 106 }, meanwhile: [trouble], orEnd: [{ ...DESELECT, bitRate: 106 }] },
      ]),
    ),
  ];
}

export const pps: ReaderTest = {
  ...RECONSTRUCTED,
  title: 'Handling of PPS',
  description:
    'The reader must ask only for bit rates that the card offers, and use them after a valid PPS response. After a missing or damaged one it may repeat the request, and must stay at 106 kbit/s.',
  faults: ['hasty-pps', 'rfu-bits-set', 'ignores-offered-rates'],
  procedures: (reader) => [emulating({ key: 'pps', label: 'PPS responses', scenarios: ppsScenarios(reader) })],
};

/** The reader picks the CID. The rule checker holds each block against what it picked and what the card supports. */
export function cidHandling(type: CardType): ReaderTest {
  return {
    ...RECONSTRUCTED,
    title: `Handling of CID during activation, Type ${type}`,
    description:
      'A reader that gives a card a CID other than 0 must put it in every block, if the card supports CID. To a card that does not, it must send none.',
    faults: ['cid-always', 'drops-cid'],
    procedures: ({ commands }) => [
      emulating({
        key: 'cid',
        label: 'Cards with and without CID',
        scenarios: [
          session('with', 'Card that supports CID', cardOf(type), commands),
          session('without', 'Card that does not support CID', cardOf(type, { cidSupported: false }), commands),
        ],
      }),
    ],
  };
}

export const frameSizeB: ReaderTest = {
  ...RECONSTRUCTED,
  title: 'Frame size selection, Type B',
  description: 'The reader must keep its frames within the size that the ATQB states, and chain a longer command.',
  faults: ['ignores-fsc'],
  procedures: (reader) => [frameSizes('B', reader)],
};

/** Bit_Rate_capability: 106 only; each higher rate alone; all; each way alone; no common rate though one is demanded; RFU bit set. */
const RATE_OFFERS = [0x00, 0x11, 0x22, 0x44, 0x77, 0xf7, 0x07, 0x70, 0xa1, 0x7f];

export const bitRateB: ReaderTest = {
  ...RECONSTRUCTED,
  title: 'Bit rate selection, Type B',
  description:
    'For ten offers in the ATQB, symmetric and not, the reader must select in ATTRIB only bit rates that the card offers, and then send and receive at them.',
  faults: ['ignores-offered-rates'],
  procedures: ({ commands }) => [
    emulating({
      key: 'bit-rates',
      label: 'Offers of bit rates',
      scenarios: RATE_OFFERS.map((rateCapability) => {
        const offer = toHex([rateCapability]);
        return session(`offer-${offer}`, `Bit rate byte ${offer}`, cardOf('B', { rateCapability }), commands);
      }),
    }),
  ],
};
