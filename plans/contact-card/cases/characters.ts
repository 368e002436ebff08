// 7.1 to 7.3.2: resets, and the timing of characters.
import { evidenceOf } from '../../../core/evidence.ts';
import { spacedHex } from '../../../core/hex.ts';
import { type Protocol, RESET_CLOCKS, type VoltageClass } from '../../../core/iso7816/parameters.ts';
import type { Manner } from '../../../core/iso7816/party.ts';
import type { ReaderEnd } from '../../../core/iso7816/reader-end.ts';
import { seededRandom } from '../../../core/random.ts';
import { Impasse, type Script } from '../../../core/scenario/scenario.ts';
import { contactCase, unlessProtocol } from '../../shared/contact/cases.ts';
import { type Exchanges, exchangeWork, type Run, type Work } from '../../shared/contact/exchange.ts';
import { distinct } from '../../shared/contact/ics.ts';
import { measured } from '../../shared/contact/quantities.ts';
import { atrMismatches, checkFunction, failuresIn, IN_READER } from '../function-check.ts';
import type { CardDeclarations } from '../ics.ts';
import {
  cardRun,
  firstProtocol,
  ratesOf,
  type ScenarioOptions,
  scenarioRun,
  start,
  testScenario,
  usualCorner,
} from '../scripts.ts';

const OFF_SECONDS = 0.01;

/** Only a card that offers T=0 has to repeat a character of its ATR. */
function* resetWithError(
  reader: ReaderEnd,
  name: 'cold reset' | 'warm reset',
  { protocols }: CardDeclarations,
  refuseAt: number,
): Script {
  const refusal = protocols.includes(0) ? { refuseTimes: 1, refuseAt } : undefined;
  const { refusals, hex } = yield* reader.reset(name, { lowClocks: RESET_CLOCKS, ...refusal });
  if (refusal && refusals === 0 && String(hex).length > 2 * refuseAt)
    throw new Impasse('the tester did not make its error signal');
}

function resetWork(
  declarations: CardDeclarations,
  name: 'cold reset' | 'warm reset',
  voltageClass: VoltageClass,
): Work {
  const protocol = firstProtocol(declarations);
  // T0, or one of the bytes that any ATR of this card has after it.
  const least = declarations.protocols.includes(1) || declarations.voltageClasses.some((each) => each !== 'A') ? 3 : 1;
  const refuseAt = 1 + Math.floor(least * seededRandom(voltageClass.charCodeAt(0) * name.charCodeAt(0))());
  function* script(reader: ReaderEnd): Script {
    if (name === 'warm reset') {
      yield* start(reader, protocol);
      yield* testScenario(reader, declarations);
    }
    yield* resetWithError(reader, name, declarations, refuseAt);
    yield* reader.select(reader.atr.specific?.protocol === 1 ? 1 : protocol);
    yield* testScenario(reader, declarations);
  }
  return exchangeWork({
    key: voltageClass,
    label: `Class ${voltageClass}`,
    device: 'card',
    corner: { voltageClass },
    abilities: ['steering', 'timing', 'errorSignal', 'corners'],
    timings: ['atrDelay'],
    runs: [cardRun('line', `A ${name} of 400 clock cycles`, script)],
    examine(frames) {
      const hex = String(frames.findLast(({ message }) => message.name === 'ATR')?.message.hex ?? '');
      return {
        measurements: name === 'cold reset' ? [atrMismatches(hex, declarations)] : [],
        remark: `The ATR is ${spacedHex(hex)}.`,
      };
    },
  });
}

function atrWork(declarations: CardDeclarations): Work {
  return {
    key: 'content',
    label: 'Content of the ATR, and the Test Scenario',
    station: IN_READER,
    needs: [{ role: 'cardLink' }],
    gather: ({ cardLink }, signal) => checkFunction(cardLink, declarations, 'card', signal),
    measure(evidence) {
      const { hex } = evidenceOf(evidence, 'card ATR', 'data');
      return {
        measurements: [
          atrMismatches(hex, declarations),
          measured('function.failures', [failuresIn(evidence, declarations, 'card')]),
        ],
        remark: `The ATR is ${spacedHex(hex)}.`,
      };
    },
  };
}

function classSelectionWork(declarations: CardDeclarations): Work {
  function* script(reader: ReaderEnd): Script {
    yield* reader.drive({ name: 'cold reset', voltageClass: 'A' });
    yield { silence: 1 };
    yield* reader.drive({ name: 'deactivation' });
    yield { silence: OFF_SECONDS };
    yield* start(reader, firstProtocol(declarations));
    yield* testScenario(reader, declarations);
  }
  const runs = [cardRun('line', 'A reset in class A, then in class B', script)];
  return exchangeWork({
    key: 'A-then-B',
    label: 'Class A, then class B',
    device: 'card',
    corner: { voltageClass: 'B' },
    abilities: ['steering', 'corners'],
    runs,
  });
}

type Variant = [key: string, title: string, options?: Pick<ScenarioOptions, 'manner' | 'advisory'>];

/** A step for each etu, with a run of the Test Scenario for each variant. */
function atEachRate(
  protocol: Protocol,
  work: Pick<Exchanges, 'abilities' | 'timings'>,
  variants: readonly Variant[],
): (declarations: CardDeclarations) => Work[] {
  return (declarations) =>
    ratesOf(declarations).map(({ rate, key, label }) => {
      const runs = variants.map(
        ([name, title, options]): Run =>
          scenarioRun(declarations, name, `${title} (T=${protocol}, ${label.replace('Default', 'default')})`, {
            protocol,
            rate,
            ...options,
          }),
      );
      return exchangeWork({ ...work, key, label, device: 'card', corner: usualCorner(declarations), runs });
    });
}

const NOMINAL: Variant[] = [['nominal', 'The Test Scenario']];
const EXTREMES = ['longest', 'shortest'] as const;
const AT_THE_EDGES = ['steering', 'timing', 'shaping'] as const;

function extreme(which: (typeof EXTREMES)[number], badParity?: number): Variant {
  const manner: Manner = { characters: which, spacing: which, badParity };
  const errors = badParity ? `, each byte ${badParity === 1 ? 'once' : 'five times'} with a wrong parity` : '';
  return [
    `${which}-${badParity ?? 0}`,
    `The ${which} characters and delays${errors}`,
    { manner, advisory: badParity === 5 },
  ];
}

const REFUSALS = (['earliest and shortest', 'latest and longest'] as const).flatMap((signal) =>
  [1, 5].map(
    (times): Variant => [
      `${signal.split(' ')[0]}-${times}`,
      `The ${signal} error signal, ${times === 1 ? 'once' : 'five times'} for each byte`,
      { manner: { refusal: { times, signal } }, advisory: times === 5 },
    ],
  ),
);

export const CHARACTERS = [
  contactCase<CardDeclarations>({
    id: '7.1.1',
    title: 'Cold reset and answer to reset',
    description:
      'RST rises 400 clock cycles after CLK starts, and one character of the ATR is refused. The ATR must come in time, be well formed and agree with the ICS. The Test Scenario follows.',
    base: '5.2, 5.3.2 and 6.3',
    faults: ['late-atr', 'wrong-tck', 'no-repetition-in-atr', 'mute'],
    work: (declarations) => [
      ...distinct(declarations.voltageClasses).map((each) => resetWork(declarations, 'cold reset', each)),
      atrWork(declarations),
    ],
  }),
  contactCase<CardDeclarations>({
    id: '7.1.2',
    title: 'Warm reset',
    description:
      'After the Test Scenario, RST is low for 400 clock cycles, and one character of the ATR is refused. The card must answer in time, and run the Test Scenario again.',
    base: '5.3.3',
    faults: ['no-warm-reset'],
    work: (declarations) => [resetWork(declarations, 'warm reset', usualCorner(declarations).voltageClass)],
  }),
  contactCase<CardDeclarations>({
    id: '7.1.3',
    title: 'Selection of the operation class A',
    description: 'A card for class B only must stay mute for 1 s in class A, and then work in class B.',
    base: '4.2.2',
    faults: ['answers-any-class'],
    example: 'contact-card-class-b.ics.json',
    notApplicable: ({ voltageClasses }) =>
      voltageClasses.every((each) => each === 'B') ? undefined : 'The card is not for class B only.',
    work: (declarations) => [classSelectionWork(declarations)],
  }),
  contactCase<CardDeclarations>({
    id: '7.2.1',
    title: 'I/O transmission timing for T=0',
    description:
      'At each etu, the edges of the card’s characters, their spacing and the waiting time are measured during the Test Scenario.',
    base: '6.3.1, 6.3.2 and 8.2',
    faults: ['skewed-t0', 'overdue-answer'],
    notApplicable: unlessProtocol(0),
    work: atEachRate(0, { abilities: ['timing'], timings: ['skew', 'guard', 'answerWait'] }, NOMINAL),
  }),
  contactCase<CardDeclarations>({
    id: '7.2.2',
    title: 'I/O character repetition for T=0',
    description:
      'Each byte of the card is refused with the earliest and shortest error signal, then with the latest and longest. The card must repeat it, and not too soon. Whether it bears five refusals in a row is reported.',
    base: '6.3.3 and 8.2',
    faults: ['hasty-repetition', 'late-error-test'],
    notApplicable: unlessProtocol(0),
    work: atEachRate(0, { abilities: [...AT_THE_EDGES, 'errorSignal'], timings: ['repetition'] }, REFUSALS),
  }),
  contactCase<CardDeclarations>({
    id: '7.2.3',
    title: 'I/O reception timing and error signalling for T=0',
    description:
      'The card must take the longest and the shortest characters and delays, and signal each wrong parity in time. Whether it bears five in a row is reported.',
    base: '6.3.1 to 6.3.3, and 8.2',
    faults: ['early-sampling-t0', 'long-error-signal'],
    notApplicable: unlessProtocol(0),
    work: atEachRate(
      0,
      { abilities: [...AT_THE_EDGES, 'errorSignal'], timings: ['errorSignalStart', 'errorSignalLength'] },
      EXTREMES.flatMap((which) => [extreme(which), extreme(which, 1), extreme(which, 5)]),
    ),
  }),
  contactCase<CardDeclarations>({
    id: '7.3.1',
    title: 'I/O transmission timing for T=1',
    description:
      'At each etu, the edges of the card’s characters, CWT, BGT and BWT are measured during the Test Scenario.',
    base: '6.3, 6.5.3, and 9.3 to 9.5',
    faults: ['skewed-t1', 'overdue-answer'],
    notApplicable: unlessProtocol(1),
    work: atEachRate(
      1,
      { abilities: ['timing'], timings: ['skew', 'characterWait', 'answerWait', 'blockGuard'] },
      NOMINAL,
    ),
  }),
  contactCase<CardDeclarations>({
    id: '7.3.2',
    title: 'I/O reception timing for T=1',
    description:
      'At each etu, the card must take the longest characters just within CWT, and the shortest just after the guard time.',
    base: '6.3, 6.5.3, and 9.3 to 9.5',
    faults: ['late-sampling-t1'],
    notApplicable: unlessProtocol(1),
    work: atEachRate(
      1,
      { abilities: AT_THE_EDGES },
      EXTREMES.map((which) => extreme(which)),
    ),
  }),
];
