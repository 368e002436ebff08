// Error recovery and waiting time extension (ISO/IEC 14443-4, 7.3 and 7.5).
import { CARD_TYPES, type CardType, periods } from '../../../core/iso14443/constants.ts';
import { answerWaits } from '../../../core/iso14443/gaps.ts';
import { frameWaitingTime } from '../../../core/iso14443/parameters.ts';
import { subcarrierPeriods } from '../../../core/iso14443/transmission.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import {
  ACK,
  again,
  CHAINED,
  cardBlock,
  DESELECT,
  damaged,
  exchange,
  I,
  MUST_CHAIN,
  NAK,
  type Row,
  reaction,
  restOfChain,
  SILENT,
  WTX,
} from './blocks.ts';
import { type Card, cardOf } from './card.ts';
import {
  EMULATION,
  emulating,
  longCommand,
  type ReaderProfile,
  type ReaderScenario,
  type ReaderTest,
  session,
} from './reader-test.ts';
import { WAITS, waitIn } from './waits.ts';

type Tables = Record<string, readonly [title: string, ...rows: Row[]]>;

/** A second attempt at recovery is optional. */
const OR_GIVES_UP = { orEnd: [DESELECT] };

// biome-ignore format: one scenario a line
function singleBlocks(card: Card): Tables {
  return {
    'lost-first': ['First command lost', [I(0), SILENT], [NAK(0), ACK(1)], [again(I(0)), I(0)], [I(1), I(1)]],
    'lost-second': ['Second command lost', [I(0), I(0)], [I(1), SILENT], [NAK(1), ACK(0)], [again(I(1)), I(1)]],
    crc: ['Answer with a wrong CRC', [I(0), damaged(I(0))], [NAK(0), I(0)], [I(1), I(1)]],
    ...(card.type === 'A' && {
      parity: ['Answer with a wrong parity bit', [I(0), damaged(I(0), 'parity')], [NAK(0), I(0)], [I(1), I(1)]],
    }),
    twice: ['Answer damaged, R(NAK) lost', [I(0), damaged(I(0))], [NAK(0), SILENT], [NAK(0), I(0), OR_GIVES_UP], [I(1), I(1)]],
    'wtx-damaged': ['S(WTX) request damaged', [I(0), damaged(WTX(1))], [NAK(0), WTX(1)], [WTX(1), I(0)], [I(1), I(1)]],
    'wtx-lost': ['S(WTX) response lost', [I(0), WTX(1)], [WTX(1), SILENT], [NAK(0), WTX(1)], [WTX(1), I(0)], [I(1), I(1)]],
    'after-wtx': ['Answer after S(WTX) damaged', [I(0), WTX(1)], [WTX(1), damaged(I(0))], [NAK(0), I(0)], [I(1), I(1)]],
    gone: ['Card gone', [I(0), SILENT], [NAK(0), SILENT], [DESELECT, SILENT, { meanwhile: [reaction(card, [NAK(0), SILENT])] }]],
  };
}

// biome-ignore format: one scenario a line
const CARD_CHAINING: Tables = {
  plain: ['Chained answer', [I(0), CHAINED(0)], [ACK(1), I(1)], [I(0), I(0)]],
  'ack-lost': ['R(ACK) lost', [I(0), CHAINED(0)], [ACK(1), SILENT], [ACK(1), CHAINED(1)], [ACK(0), I(0)], [I(1), I(1)]],
  damaged: ['Chained block damaged', [I(0), CHAINED(0)], [ACK(1), damaged(CHAINED(1))], [ACK(1), CHAINED(1)], [ACK(0), I(0)], [I(1), I(1)]],
};

// biome-ignore format: one scenario a line
function readerChaining(card: Card): Tables {
  const rest = restOfChain(card);
  return {
    'ack-damaged': ['R(ACK) damaged', [CHAINED(0), damaged(ACK(0)), MUST_CHAIN], [NAK(0), ACK(0)], [CHAINED(1), ACK(1)], ...rest],
    lost: ['Chained block lost', [CHAINED(0), ACK(0), MUST_CHAIN], [CHAINED(1), SILENT], [NAK(1), ACK(0)], [again(CHAINED(1)), ACK(1)], ...rest],
    twice: ['R(ACK) damaged, R(NAK) lost', [CHAINED(0), damaged(ACK(0)), MUST_CHAIN], [NAK(0), SILENT], [NAK(0), ACK(0), OR_GIVES_UP], [CHAINED(1), ACK(1)], ...rest],
  };
}

function recovering(key: string, label: string, card: Card, commands: readonly string[], tables: Tables): Procedure {
  return emulating({
    key: `${key}-${card.type}`,
    label: `${label}, Type ${card.type}`,
    scenarios: Object.entries(tables).map(([name, [title, ...rows]]) => session(name, title, card, commands, rows)),
    measure: (played) => [
      waitIn(
        played.filter(({ frames }) => answerWaits(frames).length > 0),
        WAITS.forAnswer,
        answerWaits,
      ),
    ],
  });
}

/** Three blocks at an FSC of 16. */
const CHAINED_BYTES = 32;

export const errorRecovery: ReaderTest = {
  title: 'Error detection and recovery',
  description:
    'With each card type, the reader must recover from lost and damaged blocks by the rules of ISO/IEC 14443-4: in single blocks, around S(WTX), and while either side is chaining. It must wait the whole frame waiting time, and deselect a card that stays silent.',
  basis: 'reconstructed',
  needs: EMULATION,
  faults: ['nak-in-chain', 'no-retransmission', 'no-deselect', 'impatient', 'ignores-crc', 'wrong-parity'],
  procedures: ({ commands, chains }) =>
    CARD_TYPES.flatMap((type) => {
      const [card, small] = [cardOf(type), cardOf(type, { fsci: 0 })];
      const long = [longCommand(CHAINED_BYTES), commands[1]];
      return [
        recovering('blocks', 'Single blocks', card, commands, singleBlocks(card)),
        recovering('card-chaining', 'Chaining by the card', card, commands, CARD_CHAINING),
        ...(chains
          ? [recovering('reader-chaining', 'Chaining by the reader', small, long, readerChaining(small))]
          : []),
      ];
    }),
};

/** The card reports its power level in the top bits of the request. The response must have them at 0. */
const POWER_LEVEL = 0x40;
/** The answer starts this long before the extended time ends: room for the Type A bit grid, or for TR1. */
const LEEWAY: Record<CardType, number> = { A: periods(256), B: subcarrierPeriods(136) };

export function extension(type: CardType, { commands }: ReaderProfile, fwi: number, wtxm: number): ReaderScenario {
  const card = cardOf(type, { fwi });
  const after = frameWaitingTime(fwi, wtxm) - LEEWAY[type];
  const rows: Row[] = [[I(0), WTX(wtxm | POWER_LEVEL)], [WTX(wtxm)]];
  const opening = session(`fwi-${fwi}-wtxm-${wtxm}`, `FWI ${fwi}, WTXM ${wtxm}`, card, commands, rows);
  const late = [{ silence: after }, { send: cardBlock(card, { ...I(0), after }) }];
  return { ...opening, steps: [...opening.steps, ...late, ...exchange(card, [[I(1), I(1)]])] };
}

export const waitingTimeExtension: ReaderTest = {
  title: 'Request for waiting time extension',
  description:
    'With each card type, for FWI 0, 1 and 14 and WTXM 1, 3 and 59, the reader must confirm the multiplier in its S(WTX) response and receive an answer that comes at the end of the extended time.',
  basis: 'reconstructed',
  needs: EMULATION,
  faults: ['ignores-wtxm', 'echoes-power-level'],
  procedures: (reader) =>
    CARD_TYPES.map((type) =>
      emulating({
        key: `wtx-${type}`,
        label: `Type ${type}`,
        scenarios: [0, 1, 14].flatMap((fwi) => [1, 3, 59].map((wtxm) => extension(type, reader, fwi, wtxm))),
      }),
    ),
};
