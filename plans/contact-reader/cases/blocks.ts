// 9.3.3 to 9.3.9 and A.2: the block protocol, reconstructed from the rules of ISO/IEC 7816-3.
import { toHex } from '../../../core/hex.ts';
import { type Block, encodeBlock, framed } from '../../../core/iso7816/block.ts';
import { type CardEnd, responseTo } from '../../../core/iso7816/card-end.ts';
import type { TestCase } from '../../../core/plan/plan.ts';
import { Objection, type Script } from '../../../core/scenario/scenario.ts';
import { type ContactCase, contactCase, unlessProtocol } from '../../shared/contact/cases.ts';
import { type Exchanges, exchangeWork } from '../../shared/contact/exchange.ts';
import type { ReaderDeclarations } from '../ics.ts';
import { anyCorner, READ, type ReaderScenario, readerRun, UPDATE } from '../scripts.ts';

/** Its script starts once the first command, READ, has been received. */
type Scenario = Pick<ReaderScenario, 'key' | 'title' | 'atr' | 'breaksOff' | 'script'> & { after?: readonly string[] };
type BlockCase = Omit<ContactCase<ReaderDeclarations>, 'work'> & Partial<Pick<Exchanges, 'abilities' | 'timings'>>;

function blockCase(
  { abilities = [], timings, ...spec }: BlockCase,
  scenarios: readonly Scenario[],
): TestCase<ReaderDeclarations> {
  return contactCase<ReaderDeclarations>({
    base: '9.7.3',
    ...spec,
    basis: 'reconstructed',
    notApplicable: unlessProtocol(1),
    work: (declarations) =>
      scenarios.map(({ key, after = [], script, ...scenario }) => {
        const run = readerRun({
          ...scenario,
          key: 'line',
          protocol: 1,
          job: { commands: [READ, ...after] },
          *script(card) {
            yield* card.answerReset();
            yield* card.receive(READ);
            yield* script(card);
          },
        });
        return exchangeWork({
          key,
          label: scenario.title,
          device: 'reader',
          corner: anyCorner(declarations),
          abilities: ['steering', ...abilities],
          timings,
          runs: [run],
        });
      }),
  });
}

const ANY_ERROR = ['EDC', 'other'];
/** Rule 7.4: so many further attempts, at most. */
const RETRIES = 2;

/** The answer that is due, without using up its number. */
const dueAnswer = ({ ns }: CardEnd): Block => ({ name: 'I-block', ns, more: false, inf: responseTo(READ) });

function* askedAgain(card: CardEnd, error: string | string[] = ANY_ERROR): Script {
  yield* card.expect({ name: 'R-block', nr: card.ns, error });
}

/** The card fails each time. The reader must ask again once or twice, and then take the last resort. */
function* persisting(card: CardEnd, fail: () => Script, lastResort: readonly string[]): Script {
  yield* fail();
  yield* askedAgain(card);
  for (let retries = 1; ; retries++) {
    yield* fail();
    const { name, nr } = yield* card.expect({ name: retries < RETRIES ? ['R-block', ...lastResort] : lastResort });
    if (name !== 'R-block') return;
    if (nr !== card.ns) throw new Objection(`R-block with N(R) = ${card.ns}`, `one with N(R) = ${nr}`);
  }
}

/** Most readers open with S(IFS request), and may then resynchronise. */
function lastResortAtStart({ hasConfirmedIfs }: CardEnd): string[] {
  return ['deactivation', 'warm reset', ...(hasConfirmedIfs ? ['S(RESYNCH request)'] : [])];
}

export const BLOCKS = [
  blockCase(
    {
      id: '9.3.3',
      title: 'Character waiting time (CWT) behaviour',
      description: 'The reader must take a block whose characters come just within the CWT of the ATR.',
      base: '9.5.3.1',
      faults: ['short-cwt'],
      abilities: ['timing', 'shaping'],
    },
    [2, 8].map((cwi) => ({
      key: `cwi-${cwi}`,
      title: `Characters at CWT, with CWI = ${cwi}`,
      atr: { cwi },
      *script(card) {
        card.manner = { spacing: 'longest' };
        yield* card.answer(READ);
      },
    })),
  ),
  blockCase(
    {
      id: '9.3.4',
      title: 'Reaction to a card that exceeds CWT',
      description: 'A block breaks off. The reader must ask for it again with an R-block, and then take it.',
      base: '9.5.3.1',
      faults: ['drops-card-at-cwt'],
    },
    [
      {
        key: 'cut',
        title: 'A block that breaks off',
        *script(card) {
          yield* card.send('part of an I-block', toHex(encodeBlock(dueAnswer(card), false).subarray(0, -2)));
          yield* askedAgain(card);
          yield* card.answer(READ);
        },
      },
    ],
  ),
  blockCase(
    {
      id: '9.3.5',
      title: 'Block guard time (BGT)',
      description:
        'Each block of the reader must start at least 22 etu after the card’s last character: after a request for time, an erroneous block and an answer.',
      base: '9.5.3.3',
      faults: ['short-bgt'],
      abilities: ['timing'],
      timings: ['blockGuard'],
    },
    [
      {
        key: 'bgt',
        title: 'S-block, R-block and I-block',
        *script(card) {
          yield* card.sendBlock({ name: 'S(WTX request)', inf: '01' });
          yield* card.expect({ name: 'S(WTX response)', inf: '01' });
          yield* card.sendWithWrongEdc(dueAnswer(card));
          yield* askedAgain(card);
          yield* card.answer(READ);
        },
      },
    ],
  ),
  blockCase(
    {
      id: '9.3.6',
      title: 'Block sequencing by the reader',
      description:
        'The reader must ask again for an erroneous or missing block, at most twice. Then it must reset or deactivate the card at the start of the protocol, and resynchronise later on.',
      faults: ['too-many-retries'],
    },
    [
      {
        key: 'once',
        title: 'A wrong EDC, then a wrong parity',
        *script(card) {
          yield* card.sendWithWrongEdc(dueAnswer(card));
          yield* askedAgain(card);
          yield* card.sendBlock(dueAnswer(card), { badParity: 1, badParityAt: 3 });
          yield* askedAgain(card);
          yield* card.answer(READ);
        },
      },
      {
        key: 'at-start',
        title: 'Erroneous blocks from the start',
        breaksOff: true,
        script: (card) => persisting(card, () => card.sendWithWrongEdc(dueAnswer(card)), lastResortAtStart(card)),
      },
      {
        key: 'mute',
        title: 'No block at all',
        breaksOff: true,
        script: (card) => persisting(card, function* () {}, lastResortAtStart(card)),
      },
      {
        key: 'later',
        title: 'Erroneous blocks later on',
        after: [READ],
        breaksOff: true,
        *script(card) {
          yield* card.answer(READ);
          yield* card.receive(READ);
          yield* persisting(card, () => card.sendWithWrongEdc(dueAnswer(card)), ['S(RESYNCH request)']);
          yield* card.sendBlock({ name: 'S(RESYNCH response)' });
        },
      },
    ],
  ),
  blockCase(
    {
      id: '9.3.7',
      title: 'Recovery of a transmission error by the reader',
      description: 'After a negative acknowledgement, the reader must repeat its I-block.',
      faults: ['no-retransmission'],
    },
    [
      {
        key: 'nak',
        title: 'A negative acknowledgement',
        *script(card) {
          card.nr ^= 1;
          yield* card.sendBlock({ name: 'R-block', nr: card.nr, error: 'EDC' });
          yield* card.serve(READ);
        },
      },
    ],
  ),
  blockCase(
    {
      id: '9.3.8',
      title: 'IFSC negotiation',
      description:
        'The reader must echo the card’s S(IFS request), and then chain a longer command in blocks of the new size.',
      base: '9.5.2',
      faults: ['ignores-ifsc'],
    },
    [
      {
        key: 'ifsc',
        title: 'IFSC = 16',
        after: [UPDATE],
        *script(card) {
          yield* card.sendBlock({ name: 'S(IFS request)', inf: '10' });
          yield* card.expect({ name: 'S(IFS response)', inf: '10' });
          yield* card.answer(READ);
          yield* card.serve(UPDATE);
        },
      },
    ],
  ),
  blockCase(
    {
      id: '9.3.9',
      title: 'Abortion by the card',
      description: 'The reader must confirm S(ABORT request) within the card’s chain.',
      faults: ['no-abort'],
    },
    [
      {
        key: 'abort',
        title: 'S(ABORT request) within a chain',
        breaksOff: true,
        *script(card) {
          yield* card.sendBlock(card.nextIBlock('31', true));
          yield* card.expect({ name: 'R-block', nr: card.ns, error: 'none' });
          yield* card.sendBlock({ name: 'S(ABORT request)' });
          yield* card.expect({ name: 'S(ABORT response)' });
        },
      },
    ],
  ),
  blockCase(
    {
      id: 'A.2',
      title: 'Reaction to an invalid PCB',
      description:
        'The reader must answer an undefined PCB, of good parity and EDC, with an R-block for an “other error”, and then take the right block.',
      faults: ['ignores-reserved-bits'],
    },
    [
      { pcb: 0x05, inf: responseTo(READ) },
      { pcb: 0xa0, inf: '' },
      { pcb: 0xdf, inf: '' },
    ].map(({ pcb, inf }) => ({
      key: `pcb-${toHex([pcb])}`,
      title: `PCB = ${toHex([pcb])}`,
      *script(card) {
        yield* card.send('block with an undefined PCB', toHex(framed(pcb, inf, false)));
        yield* askedAgain(card, 'other');
        yield* card.answer(READ);
      },
    })),
  ),
];
