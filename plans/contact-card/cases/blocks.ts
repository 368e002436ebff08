// 7.3.3 to 7.3.11: the block protocol. Each scenario uses the first command of the Test Scenario.
import { toHex } from '../../../core/hex.ts';
import { type Block, chainOf, encodeBlock, framed, type RError } from '../../../core/iso7816/block.ts';
import type { ReaderEnd } from '../../../core/iso7816/reader-end.ts';
import type { TestCase } from '../../../core/plan/plan.ts';
import { Objection, type Script } from '../../../core/scenario/scenario.ts';
import { type ContactCase, contactCase, unlessProtocol } from '../../shared/contact/cases.ts';
import { type Exchanges, exchangeWork } from '../../shared/contact/exchange.ts';
import { type CardDeclarations, commandsOf } from '../ics.ts';
import { type Command, cardRun, checkStatus, command, start, usualCorner } from '../scripts.ts';

type Scenario = [key: string, title: string, script: (reader: ReaderEnd, entry: Command) => Script];
type BlockCase = Omit<ContactCase<CardDeclarations>, 'work'> & Partial<Pick<Exchanges, 'abilities' | 'timings'>>;

function blockCase(
  { abilities = [], timings, ...spec }: BlockCase,
  scenarios: readonly Scenario[],
): TestCase<CardDeclarations> {
  return contactCase<CardDeclarations>({
    base: '9.7.3',
    ...spec,
    notApplicable: unlessProtocol(1),
    work: (declarations) =>
      scenarios.map(([key, title, script]) => {
        const run = cardRun('line', title, function* (reader) {
          yield* start(reader, 1);
          yield* script(reader, commandsOf(declarations)[0]!);
        });
        return exchangeWork({
          key,
          label: title,
          device: 'card',
          corner: usualCorner(declarations),
          abilities: ['steering', ...abilities],
          timings,
          runs: [run],
        });
      }),
  });
}

/** The I-block that is due, without using up its number. */
const dueBlock = ({ ns }: ReaderEnd, inf = '00', more = false): Block => ({ name: 'I-block', ns, more, inf });

/** The test methods let the card stay silent, where it does not ask for the block again. */
function* rejection(reader: ReaderEnd, error: RError | RError[]): Script<boolean> {
  return (yield* reader.listen({ name: 'R-block', nr: reader.ns, error }, true)) !== undefined;
}

function* wrongEdc(reader: ReaderEnd): Script {
  yield* reader.sendWithWrongEdc(dueBlock(reader));
  yield* rejection(reader, 'EDC');
}

/** The first two bytes of a command, as the start of a chain, and the rest. */
const split = ({ command }: Command): [string, string] => [command.slice(0, 4), command.slice(4)];

function* askAgain(reader: ReaderEnd, response: string): Script {
  const ns = reader.nr ^ 1;
  yield* reader.sendBlock({ name: 'R-block', nr: ns, error: 'EDC' });
  const { inf } = yield* reader.expect({ name: 'I-block', ns, more: false });
  if (!inf || !response.endsWith(String(inf))) throw new Objection('the same I-block again', 'one with another INF');
}

function* answered(reader: ReaderEnd, entry: Command): Script<string> {
  const response = yield* reader.command(entry.command);
  checkStatus(entry, response);
  return response;
}

function faulty(key: string, title: string, pcb: number, inf: (entry: Command) => string): Scenario {
  return [
    key,
    title,
    function* (reader, entry) {
      yield* reader.send('faulty block', toHex(framed(pcb, chainOf(inf(entry), reader.peerIfs)[0]!, reader.atr.crc)));
      yield* rejection(reader, 'other');
      yield* command(reader, entry);
    },
  ];
}

export const BLOCKS = [
  blockCase(
    {
      id: '7.3.3',
      title: 'Character waiting time (CWT) behaviour',
      description: 'The card must answer a block whose characters come just within the CWT of its ATR.',
      base: '9.5.3.1',
      faults: ['short-cwt'],
      abilities: ['timing', 'shaping'],
    },
    [
      [
        'cwt',
        'Characters at CWT',
        function* (reader, entry) {
          reader.manner = { spacing: 'longest' };
          yield* command(reader, entry);
        },
      ],
    ],
  ),
  blockCase(
    {
      id: '7.3.4',
      title: 'Reaction to a reader that exceeds CWT',
      description:
        'A block breaks off. The card must ask for it again or stay silent, and then answer the whole block.',
      base: '9.5.3.1',
      faults: ['no-cwt'],
    },
    [
      [
        'cut',
        'A block that breaks off',
        function* (reader, entry) {
          const block = encodeBlock(dueBlock(reader, chainOf(entry.command, reader.peerIfs)[0]), reader.atr.crc);
          yield* reader.send('part of an I-block', toHex(block.subarray(0, -2)));
          const { characterWait, answerWait } = reader.times;
          yield* reader.listen({ name: 'R-block', nr: 0, error: ['EDC', 'other'] }, true, characterWait + answerWait);
          yield* command(reader, entry);
        },
      ],
    ],
  ),
  blockCase(
    {
      id: '7.3.5',
      title: 'Block guard time (BGT)',
      description:
        'The card’s answers to a sound block and to one with a wrong EDC must each start at least 22 etu after the last character.',
      base: '9.5.3.3',
      faults: ['short-bgt'],
      abilities: ['timing'],
      timings: ['blockGuard'],
    },
    [
      ['sound', 'Procedure 1: a sound block', command],
      [
        'wrong-edc',
        'Procedure 2: a wrong EDC',
        function* (reader) {
          yield* reader.sendWithWrongEdc(dueBlock(reader));
          yield* reader.expect({ name: 'R-block', nr: 0, error: 'EDC' });
        },
      ],
    ],
  ),
  blockCase(
    {
      id: '7.3.6',
      title: 'Block sequencing by the card',
      description:
        'The card must reject erroneous blocks, at the start, later and within a chain, and then go on in sequence.',
      faults: ['ignores-edc'],
    },
    [
      [
        'first',
        'Procedure 1: an erroneous first block',
        function* (reader, entry) {
          yield* wrongEdc(reader);
          yield* command(reader, entry);
        },
      ],
      [
        'three',
        'Procedure 2: three erroneous blocks',
        function* (reader, entry) {
          yield* command(reader, entry);
          for (let count = 0; count < 3; count++) yield* wrongEdc(reader);
        },
      ],
      [
        'chained',
        'Procedure 3: erroneous blocks in a chain',
        function* (reader, entry) {
          const [first, rest] = split(entry);
          yield* reader.sendLink(first);
          for (let count = 0; count < 2; count++) yield* wrongEdc(reader);
          checkStatus(entry, yield* reader.command(rest));
        },
      ],
    ],
  ),
  blockCase(
    {
      id: '7.3.7',
      title: 'Reactions to protocol errors',
      description:
        'The card must reject a block with a wrong or undefined PCB as an “other error”, or stay silent, and then answer a correct block.',
      faults: ['ignores-sequence'],
    },
    [
      faulty('wrong-ns', 'A wrong N(S)', 0x40, ({ command }) => command),
      faulty('undefined-pcb', 'An undefined PCB', 0xdf, () => ''),
      faulty('unasked-response', 'An S-block response that nobody asked for', 0xe3, () => '01'),
    ],
  ),
  blockCase(
    {
      id: '7.3.8',
      title: 'Recovery of a transmission error by the card',
      description: 'After a negative acknowledgement, the card must repeat its I-block.',
      faults: ['no-retransmission'],
    },
    [
      [
        'nak',
        'A negative acknowledgement',
        function* (reader, entry) {
          yield* askAgain(reader, yield* answered(reader, entry));
        },
      ],
    ],
  ),
  blockCase(
    {
      id: '7.3.9',
      title: 'Resynchronisation',
      description:
        'After two negative acknowledgements, the card must confirm S(RESYNCH request), and count its blocks from 0 again.',
      faults: ['resynch-keeps-numbers'],
    },
    // After the clause's two exchanges the numbers are 0 anyway, so a second scenario makes three.
    [2, 3].map(
      (exchanges): Scenario => [
        `after-${exchanges}`,
        `RESYNCH after ${exchanges} exchanges`,
        function* (reader, entry) {
          let response = '';
          for (let count = 0; count < exchanges; count++) response = yield* answered(reader, entry);
          for (let count = 0; count < 2; count++) yield* askAgain(reader, response);
          yield* reader.sendBlock({ name: 'S(RESYNCH request)' });
          yield* reader.expect({ name: 'S(RESYNCH response)' });
          Object.assign(reader, { ns: 0, nr: 0, peerIfs: reader.atr.ifsc });
          yield* command(reader, entry);
        },
      ],
    ),
  ),
  blockCase(
    {
      id: '7.3.10',
      title: 'IFSD negotiation',
      description: 'The card must echo S(IFS request), and keep to the new size.',
      base: '9.5.2',
      faults: ['wrong-ifs-echo'],
    },
    ['FE', '10'].map(
      (inf): Scenario => [
        `ifsd-${inf}`,
        `IFSD = ${Number.parseInt(inf, 16)}`,
        function* (reader, entry) {
          yield* command(reader, entry);
          yield* reader.sendBlock({ name: 'S(IFS request)', inf });
          yield* reader.expect({ name: 'S(IFS response)', inf });
          yield* command(reader, entry);
        },
      ],
    ),
  ),
  blockCase(
    {
      id: '7.3.11',
      title: 'Abortion by the reader',
      description: 'The card must confirm S(ABORT request) within a chain.',
      faults: ['no-abort'],
    },
    [
      [
        'abort',
        'S(ABORT request) within a chain',
        function* (reader, entry) {
          yield* command(reader, entry);
          yield* reader.sendLink(split(entry)[0]);
          yield* reader.sendBlock({ name: 'S(ABORT request)' });
          yield* reader.expect({ name: 'S(ABORT response)' });
        },
      ],
    ],
  ),
];
