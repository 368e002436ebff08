// 9.1 to 9.3.2: resets, and the timing of characters.
import { toHex } from '../../../core/hex.ts';
import type { CardEnd } from '../../../core/iso7816/card-end.ts';
import { APPARATUS_CLOCKS } from '../../../core/iso7816/dialect.ts';
import { ATR_WINDOW_CLOCKS, BLOCK_GUARD_ETU, describeRate, type Protocol } from '../../../core/iso7816/parameters.ts';
import type { Script } from '../../../core/scenario/scenario.ts';
import { contactCase, unlessProtocol } from '../../shared/contact/cases.ts';
import { type Exchanges, exchangeWork, type Run, type Work } from '../../shared/contact/exchange.ts';
import { type ReaderDeclarations, ratesOf } from '../ics.ts';
import {
  anyCorner,
  commandsOf,
  firstProtocol,
  READ,
  readerRun,
  rejection,
  scenarioRun,
  testScenario,
} from '../scripts.ts';
import { resetLook } from '../sequence.ts';
import { inEachClass } from './electrical.ts';

const AT_THE_EDGES = ['steering', 'timing', 'shaping'] as const;
const EXTREMES = ['longest', 'shortest'] as const;
const ERROR_SIGNALS = ['earliest and shortest', 'latest and longest'] as const;

type Extreme = (typeof EXTREMES)[number];

function atrWindowWork(declarations: ReaderDeclarations): Work {
  const [earliest, latest] = ATR_WINDOW_CLOCKS;
  const answers = [
    { clocks: earliest + APPARATUS_CLOCKS, convention: 'direct' },
    { clocks: latest - APPARATUS_CLOCKS, convention: 'inverse' },
  ] as const;
  const runs = answers.map(({ clocks, convention }) =>
    readerRun({
      key: convention,
      title: `An ATR after ${clocks} clock cycles, in the ${convention} convention`,
      protocol: firstProtocol(declarations),
      atr: { convention },
      job: { commands: [] },
      script: (card) => card.answerReset('cold reset', clocks),
    }),
  );
  return exchangeWork({
    key: 'window',
    label: 'The earliest and the latest ATR',
    device: 'reader',
    corner: anyCorner(declarations),
    abilities: AT_THE_EDGES,
    runs,
  });
}

function warmResetWork(declarations: ReaderDeclarations): Work {
  const commands = commandsOf(declarations);
  const corner = anyCorner(declarations);
  const protocol = firstProtocol(declarations);
  const run = readerRun({
    key: 'line',
    title: 'The Test Scenario, a warm reset, and the Test Scenario again',
    protocol,
    voltageClass: corner.voltageClass,
    job: { commands, warmReset: true },
    traffic: { commands: commands.map((command) => ({ command })), protocol },
    *script(card) {
      yield* card.answerReset();
      yield* testScenario(card, [...commands, READ]);
      yield* card.answerReset('warm reset');
      yield* testScenario(card, commands);
    },
  });
  return exchangeWork({
    key: 'warm',
    label: `Class ${corner.voltageClass}`,
    device: 'reader',
    corner,
    abilities: [],
    looks: [resetLook('warm reset')],
    runs: [run],
  });
}

function atEachRate(
  work: Pick<Exchanges, 'abilities' | 'timings'>,
  runs: (declarations: ReaderDeclarations, rate: number) => Run[],
): (declarations: ReaderDeclarations) => Work[] {
  return (declarations) =>
    ratesOf(declarations).map((rate) =>
      exchangeWork({
        ...work,
        key: toHex([rate]),
        label: describeRate(rate),
        device: 'reader',
        corner: anyCorner(declarations),
        runs: runs(declarations, rate),
      }),
    );
}

function transmission(
  protocol: Protocol,
  extraGuards: readonly number[],
): (declarations: ReaderDeclarations, rate: number) => Run[] {
  return (declarations, rate) =>
    extraGuards.map((extraGuard) =>
      scenarioRun(declarations, {
        key: `n-${extraGuard}`,
        title: `The Test Scenario (T=${protocol}, ${describeRate(rate)}, N = ${extraGuard})`,
        protocol,
        // The characters of a block must still come within CWT.
        atr: { rate, extraGuard, cwi: 9 },
      }),
    );
}

/** One plain command, then the manner, under which the reader has to give up. */
function breakingRun(key: string, title: string, rate: number, manner: CardEnd['manner']): Run {
  return readerRun({
    key,
    title,
    protocol: 0,
    atr: { rate },
    job: { commands: [READ] },
    breaksOff: true,
    *script(card) {
      yield* card.answerReset();
      yield* card.receive(READ);
      card.requireOfferedRate();
      card.manner = manner;
      yield* card.answer(READ);
      if (manner.refusal) yield* card.expect({ name: 'refused characters', refusals: [4, 5] });
      yield* rejection(card);
    },
  });
}

function repetition(declarations: ReaderDeclarations, rate: number): Run[] {
  return ERROR_SIGNALS.flatMap((signal) => [
    scenarioRun(declarations, {
      key: `${signal.split(' ')[0]}-3`,
      title: `The ${signal} error signal, three times for each byte`,
      protocol: 0,
      atr: { rate },
      onFirst: (card) => Object.assign(card, { manner: { refusal: { times: 3, signal } } }),
    }),
    breakingRun(`${signal.split(' ')[0]}-5`, `The ${signal} error signal, five times`, rate, {
      refusal: { times: 5, signal },
    }),
  ]);
}

/** The first answer comes as late, or as early, as it may. In T=0, only that answer keeps the longest delays. */
function reception(
  declarations: ReaderDeclarations,
  protocol: Protocol,
  rate: number,
  which: Extreme,
  badParity?: number,
): Run {
  const commands = commandsOf(declarations);
  function* script(card: CardEnd): Script {
    yield* card.answerReset();
    yield* card.receive(READ);
    card.requireOfferedRate();
    card.manner = { characters: which, spacing: which, badParity };
    const earliest = protocol === 1 ? BLOCK_GUARD_ETU : card.times.guard.card;
    const delayEtu = which === 'longest' ? card.times.answerWait - card.marginEtu : earliest + card.marginEtu;
    yield* card.answer(READ, { delayEtu, exactDelay: true });
    if (protocol === 0 && which === 'longest') card.manner.spacing = undefined;
    yield* testScenario(card, commands);
  }
  return readerRun({
    key: `${which}-${badParity ?? 0}`,
    title: `The ${which} characters and delays${badParity ? ', each byte three times with a wrong parity' : ''}`,
    protocol,
    atr: { rate, wi: protocol === 0 ? 255 : undefined },
    job: { commands: [READ, ...commands] },
    script,
  });
}

export const CHARACTERS = [
  contactCase<ReaderDeclarations>({
    id: '9.1.1',
    title: 'Cold reset',
    description:
      'In each class, RST must stay low for 400 cycles of a clock of 1 MHz to 5 MHz. The reader must take an ATR at either end of its window, and in either convention.',
    base: '5.3.2',
    faults: ['short-cold-reset', 'short-atr-wait'],
    work: (declarations) => [
      ...inEachClass(declarations, () => [{ key: 'reset', looks: [resetLook('activation')] }]),
      atrWindowWork(declarations),
    ],
  }),
  contactCase<ReaderDeclarations>({
    id: '9.1.2',
    title: 'Warm reset',
    description: 'In a warm reset, RST must stay low for 400 clock cycles, and keep its levels.',
    base: '5.3.3',
    faults: ['short-warm-reset'],
    notApplicable: ({ warmReset }) => (warmReset ? undefined : 'The ICS declares no warm reset.'),
    work: (declarations) => [warmResetWork(declarations)],
  }),
  contactCase<ReaderDeclarations>({
    id: '9.2.1',
    title: 'I/O transmission timing for T=0',
    description:
      'At each etu, with N = 254, the edges of the reader’s characters and its guard time are measured during the Test Scenario.',
    base: '6.3.1, 6.3.2 and 8.2',
    faults: ['no-extra-guard-t0', 'skewed-t0'],
    notApplicable: unlessProtocol(0),
    work: atEachRate({ abilities: ['timing'], timings: ['skew', 'guard'] }, transmission(0, [254])),
  }),
  contactCase<ReaderDeclarations>({
    id: '9.2.2',
    title: 'I/O character repetition for T=0',
    description:
      'The reader must repeat each byte that is refused three times, with the earliest and with the latest error signal. It must reject a card that refuses one five times.',
    base: '6.3.3 and 8.2',
    faults: ['gives-up-repeating', 'repeats-for-ever'],
    notApplicable: unlessProtocol(0),
    work: atEachRate({ abilities: [...AT_THE_EDGES, 'errorSignal'], timings: ['repetition'] }, repetition),
  }),
  contactCase<ReaderDeclarations>({
    id: '9.2.3',
    title: 'I/O reception timing and error signalling for T=0',
    description:
      'The reader must take the longest and the shortest characters and delays, and signal three wrong parities in a row in time. It must reject a card that sends five.',
    base: '6.3.1 to 6.3.3, and 8.2',
    faults: ['short-wt', 'late-error-signal', 'bears-any-parity-errors'],
    notApplicable: unlessProtocol(0),
    work: atEachRate(
      { abilities: [...AT_THE_EDGES, 'errorSignal'], timings: ['errorSignalStart', 'errorSignalLength'] },
      (declarations, rate) =>
        EXTREMES.flatMap((which) => [
          reception(declarations, 0, rate, which),
          reception(declarations, 0, rate, which, 3),
          breakingRun(`${which}-5`, `The ${which} characters, five times with a wrong parity`, rate, {
            characters: which,
            badParity: 5,
          }),
        ]),
    ),
  }),
  contactCase<ReaderDeclarations>({
    id: '9.3.1',
    title: 'I/O transmission timing for T=1',
    description:
      'At each etu, with N = 0, 254 and 255, the edges of the reader’s characters, its guard time and CWT are measured during the Test Scenario.',
    base: '6.3, 6.5.3, and 9.3 to 9.5',
    basis: 'reconstructed',
    faults: ['no-extra-guard-t1'],
    notApplicable: unlessProtocol(1),
    work: atEachRate(
      { abilities: ['timing'], timings: ['skew', 'guard', 'characterWait'] },
      transmission(1, [0, 254, 255]),
    ),
  }),
  contactCase<ReaderDeclarations>({
    id: '9.3.2',
    title: 'I/O reception timing for T=1',
    description:
      'At each etu, the reader must take the longest characters just within BWT and CWT, and the shortest just after BGT and the guard time.',
    base: '6.3, 6.5.3, and 9.3 to 9.5',
    basis: 'reconstructed',
    faults: ['early-sampling-t1', 'short-bwt'],
    notApplicable: unlessProtocol(1),
    work: atEachRate({ abilities: AT_THE_EDGES }, (declarations, rate) =>
      EXTREMES.map((which) => reception(declarations, 1, rate, which)),
    ),
  }),
];
