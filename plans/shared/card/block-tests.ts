// The block protocol. Scenarios bear their numbers in ISO/IEC 14443-4:2001, Annex B.
import type { Script } from '../../../core/scenario/scenario.ts';
import { activate, proveHalted } from './activation.ts';
import { playBlocks } from './block-scenarios.ts';
import type { CardProcedure, CardTest, CardUnderTest } from './card-test.ts';
import { cardProcedure, testerThatCan } from './procedure.ts';
import type { Terminal } from './terminal.ts';

type Row = readonly [title: string, notation: string];

function proceduresFor(card: CardUnderTest, rows: readonly Row[], cid = 0): CardProcedure[] {
  return rows
    .filter(([, notation]) => card.commands.slow || !notation.includes('W'))
    .map(([title, notation]) =>
      cardProcedure(card, {
        key: title,
        label: title,
        runs: [{ title, script: (terminal, entropy) => playBlocks(terminal, entropy, notation, cid) }],
      }),
    );
}

function blockTest(description: string, faults: readonly string[], rows: readonly Row[]): CardTest {
  return {
    description,
    basis: 'reconstructed',
    needs: [testerThatCan('rawFrames')],
    faults,
    procedures: (card) => proceduresFor(card, rows),
  };
}

export const iBlocks: CardTest = blockTest(
  'TEST_COMMAND1 is exchanged in single I-blocks, some of them broken or lost. The card must number its blocks rightly, and send its last one again when asked.',
  ['never-resends'],
  [
    ['scenario 1, two I-blocks', 'I0/I0 I1/I1'],
    ['scenario 6, first I-block broken', '!I0/- N0/A1 I0/I0 I1/I1'],
    ['scenario 7, second I-block broken', 'I0/I0 !I1/- N1/A0 I1/I1 I0/I0'],
    ['scenario 8, answer lost', 'I0/!I0 N0/I0 I1/I1'],
    ['scenario 9, answer lost and R(NAK) broken', 'I0/!I0 !N0/- N0/I0 I1/I1'],
  ],
);

export const readerChaining: CardTest = blockTest(
  'TEST_COMMAND1 is split over two or three blocks. The card must acknowledge each, recover from broken and lost blocks, and answer as it does to the command in one piece.',
  ['acknowledges-with-old-number', 'never-resends'],
  [
    ['scenario 4, a chain of two', 'C0/A0 I1/I1 I0/I0'],
    ['scenario 16, R(ACK) lost', 'C0/!A0 N0/A0 C1/A1 I0/I0 I1/I1'],
    ['scenario 17, chained block broken', 'C0/A0 !C1/- N1/A0 C1/A1 I0/I0 I1/I1'],
    ['scenario 18, R(ACK) lost and R(NAK) broken', 'C0/!A0 !N0/- N0/A0 C1/A1 I0/I0 I1/I1'],
  ],
);

export const cardChaining: CardTest = blockTest(
  'With a frame size of 128 or 64 bytes, the card must chain its answer to TEST_COMMAND2, and recover from broken and lost blocks with that answer whole.',
  ['skips-ahead-in-chain'],
  [
    ['scenario 5, a chain of two', 'I0/C0 A1/I1 I0/I0'],
    ['scenario 19, R(ACK) broken', 'I0/C0 !A1/- A1/C1 A0/I0 I1/I1'],
    ['scenario 20, chained block lost', 'I0/C0 A1/!C1 A1/C1 A0/I0 I1/I1'],
  ],
);

export const deselection: CardTest = blockTest(
  'After TEST_COMMAND1 the card must answer an intact S(DESELECT), and only that, and then be in HALT.',
  ['deselects-to-idle'],
  [
    ['scenario 3, S(DESELECT)', 'I0/I0 D/D'],
    ['scenario 15, S(DESELECT) broken', 'I0/I0 !D/- D/D'],
  ],
);

export const waitingTimeExtension: CardTest = blockTest(
  'The card asks for more time over TEST_COMMAND3, which the ICS gives. It must recover from broken and lost blocks, and answer within the time granted.',
  ['forgets-wtx'],
  [
    ['scenario 2, S(WTX)', 'I0/W W/I0 I1/I1'],
    ['scenario 10, request lost', 'I0/!W N0/W W/I0 I1/I1'],
    ['scenario 11, request lost and R(NAK) broken', 'I0/!W !N0/- N0/W W/I0 I1/I1'],
    ['scenario 12, response broken', 'I0/W !W/- N0/W W/I0 I1/I1'],
    ['scenario 13, answer lost', 'I0/W W/!I0 N0/I0 I1/I1'],
    ['scenario 14, answer lost and R(NAK) broken', 'I0/W W/!I0 !N0/- N0/I0 I1/I1'],
  ],
);

export const errorDetection: CardTest = blockTest(
  'The card must stay silent after a block with a wrong CRC, and then answer the right one. The commands are TEST_COMMAND1 and, where the ICS gives it, TEST_COMMAND3.',
  ['ignores-crc'],
  [
    ['wrong CRC on an I-block', '!I0/- I0/I0 I1/I1'],
    ['wrong CRC on a chained I-block', 'C0/A0 !C1/- C1/A1 I0/I0 I1/I1'],
    ['wrong CRC on an S(WTX) response', 'I0/W !W/- W/I0 I1/I1'],
  ],
);

/** The CID given at activation, and the one in the blocks. */
const CID_PAIRS: readonly (readonly [given: number, borne: number | undefined])[] = [
  [0, undefined],
  [0, 0],
  [0, 1],
  [1, undefined],
  [1, 0],
  [1, 1],
  [1, 2],
  [14, 14],
];

function* withCid(terminal: Terminal, given: number, borne: number | undefined): Script {
  const session = yield* activate(terminal, { cid: given });
  const isAddressed = session.parameters.cidSupported ? (borne ?? 0) === given : borne === undefined;
  if (isAddressed) session.cid = borne;
  else {
    const inf = terminal.card.commands.basic.slice(0, 8);
    for (const chaining of [false, true])
      yield* terminal.ignored(session.block('I-block', { cid: borne, inf, chaining }));
    for (const name of ['R(NAK)', 'S(DESELECT)']) yield* terminal.ignored(session.block(name, { cid: borne }));
  }
  yield* session.basicCommand();
  yield* session.deselect();
  yield* proveHalted(terminal);
}

export const cidHandling: CardTest = {
  description:
    'The card must answer blocks that bear its CID, with that CID, and ignore all others. Without support for CID it must ignore every block that bears one. The commands are TEST_COMMAND1, TEST_COMMAND2 and, where the ICS gives it, TEST_COMMAND3.',
  basis: 'reconstructed',
  needs: [testerThatCan('rawFrames')],
  faults: ['ignores-cid'],
  procedures: (card) => [
    ...CID_PAIRS.map(([given, borne]) => {
      const title = `CID ${given} given, ${borne ?? 'none'} in the blocks`;
      return cardProcedure(card, {
        key: title,
        label: title,
        runs: [{ title, script: (terminal) => withCid(terminal, given, borne) }],
      });
    }),
    ...proceduresFor(
      card,
      [
        ['reader chaining with CID 1', 'C0/A0 I1/I1 I0/I0'],
        ['card chaining with CID 1', 'I0/C0 A1/I1 I0/I0'],
        ['S(WTX) with CID 1', 'I0/W W/I0 I1/I1'],
      ],
      1,
    ),
  ],
};
