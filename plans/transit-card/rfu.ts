// TC_PICC_D_RFU, from ISO/IEC 14443-3:2018, 5.3, and 14443-4:2018, 7.2.2.2.
import { fromHex, toHex } from '../../core/hex.ts';
import type { Script } from '../../core/scenario/scenario.ts';
import { activate, attrib, attribute, declare, REQB, WUPB } from '../shared/card/activation.ts';
import type { CardCase } from '../shared/card/card-case.ts';
import { cardProcedure, type Run, testerThatCan } from '../shared/card/procedure.ts';
import type { Command, Terminal } from '../shared/card/terminal.ts';
import { cen } from '../shared/transit.ts';

const REQUEST_PARAM = 2;
const ATTRIB_PARAM_4 = 8;

function withBits(command: Command, index: number, bits: number): Command {
  const bytes = fromHex(command.hex ?? '');
  return { ...command, hex: toHex(bytes.with(index, bytes[index]! | bits)) };
}

const FRAME_SIZES = [0xd, 0xe, 0xf].map(
  (fsdi): Run => ({
    title: `Frame size code ${toHex([fsdi]).slice(1)}`,
    *script(terminal, entropy) {
      yield* (yield* activate(terminal, { fsdi })).converse(terminal.card.commands.sequence(entropy));
    },
  }),
);

function* withCidBits(terminal: Terminal, cidRfu: number): Script {
  const session = yield* activate(terminal);
  yield* terminal.ignored(session.block('I-block', { cidRfu, inf: terminal.card.commands.basic.slice(0, 8) }));
  yield* session.basicCommand();
}

const CID_BITS = [1, 2, 3].map(
  (bits): Run => ({
    title: `CID byte with b6 and b5 at ${bits.toString(2).padStart(2, '0')}`,
    script: (terminal) => withCidBits(terminal, bits),
  }),
);

const TYPE_B_BITS: readonly Run[] = [
  ...[REQB, WUPB].map(
    (request): Run => ({
      title: `${request.name} with b8 to b6 of PARAM set`,
      *script(terminal) {
        const atqb = yield* declare(terminal, withBits(request, REQUEST_PARAM, 0xe0));
        yield* (yield* attribute(terminal, atqb)).basicCommand();
      },
    }),
  ),
  {
    title: 'ATTRIB with b8 to b5 of Param 4 set',
    *script(terminal) {
      const atqb = yield* declare(terminal);
      yield* (yield* attribute(terminal, atqb, {}, withBits(attrib(atqb), ATTRIB_PARAM_4, 0xf0))).basicCommand();
    },
  },
];

export const reservedBits: CardCase = {
  id: 'TC_PICC_D_RFU',
  title: 'Reception of RFU bits and values',
  description:
    'In each field strength, the card must work as usual after the frame size codes D to F, and after RFU bits in REQB, WUPB and Param 4 of ATTRIB. It must not answer a block with b6 or b5 of the CID byte set, and must answer the next right one.',
  clauses: [cen('7.2.1'), cen('6.2.4.1')],
  basis: 'reconstructed',
  needs: [testerThatCan('rawFrames')],
  faults: ['minds-rfu-bits', 'refuses-rfu-frame-size', 'overlooks-cid-bits'],
  spread: 'fields',
  procedures: (card) => [
    cardProcedure(card, {
      key: 'rfu',
      label: 'RFU bits and values',
      runs: [...FRAME_SIZES, ...CID_BITS, ...(card.type === 'B' ? TYPE_B_BITS : [])],
    }),
  ],
};
