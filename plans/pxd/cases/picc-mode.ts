// 8.3.2.3: a reader meets the device while it alternates.
import { evidenceOf } from '../../../core/evidence.ts';
import type { CardType } from '../../../core/iso14443/constants.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import type { Step } from '../../../core/plan/plan.ts';
import type { Script } from '../../../core/scenario/scenario.ts';
import { atqbIn, attribute, HLTA, selectLevels } from '../../shared/card/activation.ts';
import { CARD_HANDLING, WORKING_A_PER_M } from '../../shared/card/card-case.ts';
import type { CardProcedure, CardUnderTest } from '../../shared/card/card-test.ts';
import { IN_ASSEMBLY, workingField } from '../../shared/card/field.ts';
import { plainCardsOf } from '../../shared/card/plain-card.ts';
import { burst, cardProcedure, orderFor, type Run, testerThatCan } from '../../shared/card/procedure.ts';
import type { Command, Terminal } from '../../shared/card/terminal.ts';
import { DELAY_KEPT } from '../../shared/card/timing-tests.ts';
import type { Played } from '../../shared/scenario-procedure.ts';
import { ROOM_TEMPERATURE } from '../../shared/temperatures.ts';
import { fieldIn, timeLine } from '../cycles.ts';
import { type PxdCase, type PxdIcs, unlessAlternating } from '../ics.ts';
import { amd6, POLLING } from './modes.ts';

export const RESUMPTION = { name: 'pxd.resumption', label: 'Time until it alternates again', unit: 's' } as const;

const DELAY = 5e-3;
/** Steps e and h ask for more than 2 s. */
const HOLD = 2.1;
/** Long enough to tell by how much a device misses 1 s. */
const RELEASE_WATCH = 2.5;
const NEEDS = [...CARD_HANDLING, testerThatCan('sampleField'), testerThatCan('exactDelays')];

function onEachSample(ics: PxdIcs, work: (cards: CardUnderTest[]) => CardProcedure): Step[] {
  const cards = plainCardsOf(ics.declarations.piccMode);
  const procedure = work(cards);
  return ics.samples.map(({ id }) => ({
    ...procedure,
    key: 'alternating',
    label: cards.map(({ type }) => `Type ${type}`).join(' and '),
    needs: cards.flatMap((card) => work([card]).needs ?? []),
    sample: id,
    station: `${IN_ASSEMBLY}, in automatic mode alternation`,
    temperature: ROOM_TEMPERATURE,
    adjustment: workingField(WORKING_A_PER_M),
  }));
}

/** The device answers the first of the two requests whose type it has, and that one alone (8.3.2.3.1.5). */
function polled(title: string, order: readonly CardType[], cards: readonly CardUnderTest[]): Run {
  const answered = order.find((type) => cards.some((card) => card.type === type));
  const opening = order.map(
    (type, index): Command => ({
      ...POLLING[type].request,
      after: DELAY,
      ...(index === 0 && { sampleField: 'overlap' }),
    }),
  );
  return {
    title,
    opening,
    *script(terminal) {
      for (const [index, type] of order.entries()) {
        if (type === answered) yield* terminal.ask(opening[index]!, POLLING[type].answer);
        else yield* terminal.ignored(opening[index]!);
      }
    },
  };
}

function delaysIn({ frames }: Played): Instance[] {
  return frames.flatMap(({ direction, start, sampleFieldOffAt }, index) =>
    direction === 'pcd'
      ? { value: start - Number(frames[index - 1]?.end ?? sampleFieldOffAt), context: { nominal: DELAY } }
      : [],
  );
}

export const reactionToPolling: PxdCase = {
  id: '8.3.2.3.1',
  title: 'Reaction to polling in PICC Mode',
  description:
    'The tester’s field comes on during PCD Mode. A request follows 5 ms into PICC Mode, and one of the other type 5 ms later: REQA first, then REQB first. Each time the device must answer exactly one, the first whose type it declares.',
  clauses: [amd6('8.3.2.3.1')],
  basis: 'standard',
  needs: NEEDS,
  faults: ['slow-start', 'no-type-lock'],
  notApplicable: unlessAlternating,
  steps: (ics) =>
    onEachSample(ics, (cards) =>
      cardProcedure(cards[0]!, {
        key: 'polling',
        label: 'both procedures',
        runs: [polled('Procedure 1', ['A', 'B'], cards), polled('Procedure 2', ['B', 'A'], cards)],
        measure: (played) => [{ ...DELAY_KEPT, use: 'condition', instances: played.flatMap(delaysIn) }],
      }),
    ),
};

const FIRST_REQUEST: Command = { ...POLLING.A.request, after: DELAY, sampleField: 'await', fieldOff: undefined };
const SECOND_REQUEST: Command = { ...POLLING.B.request, after: DELAY };

/** Steps c to j. */
function* heldInPiccMode(terminal: Terminal): Script {
  const { type } = terminal.card;
  const { request, wakeUp, answer } = POLLING[type];
  if (type === 'B') yield* terminal.ignored(FIRST_REQUEST);
  const greeting = yield* terminal.ask(type === 'A' ? FIRST_REQUEST : SECOND_REQUEST, answer);
  terminal.wait(HOLD);
  if (type === 'A') {
    yield* selectLevels(terminal);
    yield* terminal.ignored(HLTA);
  } else {
    yield* (yield* attribute(terminal, atqbIn(greeting))).deselect();
  }
  terminal.wait(HOLD);
  yield* terminal.ignored(request);
  yield* terminal.ask(wakeUp, answer);
}

function heldAndReleased([card]: CardUnderTest[]): CardProcedure {
  const opening = card!.type === 'B' ? [FIRST_REQUEST, SECOND_REQUEST] : undefined;
  const held = cardProcedure(card!, {
    key: 'held',
    label: 'steps c to j',
    runs: [{ title: 'Steps c to j', opening, script: heldInPiccMode }],
  });
  return {
    ...held,
    async gather(bench, signal) {
      const evidence = await held.gather(bench, signal);
      // A tester switches its field off only ahead of a frame. What comes of that frame is of no account.
      const release = await burst(
        bench.cardTester,
        [orderFor({ ...POLLING.A.request, fieldOff: RELEASE_WATCH })],
        signal,
      );
      return { ...evidence, release: { ...release, title: 'Steps k and l' } };
    },
    measure(evidence) {
      const release = evidenceOf(evidence, 'release', 'trace');
      const { on, resolution } = fieldIn(release);
      const end = Number(release.frames[0]?.fieldOnAt);
      const start = end - RELEASE_WATCH;
      const within = on.filter((each) => each.end > start && each.start < end);
      const resumed = within[0]?.start ?? end;
      const time: Measurement = {
        ...RESUMPTION,
        instances: [{ value: resumed - start, start, end: resumed, resolution }],
      };
      const findings = held.measure(evidence);
      return {
        ...findings,
        measurements: [...findings.measurements, time],
        problems: [
          ...(findings.problems ?? []),
          ...(resumed < start ? ['The sample’s field was on before the tester’s went off.'] : []),
        ],
        figures: (judged) => [timeLine({ start, end, on: within, resolution }, judged)],
      };
    },
  };
}

export const durationAndExit: PxdCase = {
  id: '8.3.2.3.2',
  title: 'PICC Mode duration and exit conditions',
  description:
    'Once it has answered a request, the device must stay in PICC Mode: after more than 2 s it must let itself be activated and halted, and after as long again it must ignore a request and answer a wake-up. Once the tester’s field is off, its own must come on in less than 1 s.',
  clauses: [amd6('8.3.2.3.2')],
  basis: 'standard',
  needs: [...NEEDS, testerThatCan('rawFrames')],
  faults: ['leaves-picc-mode', 'wakes-from-halt', 'slow-to-resume'],
  notApplicable: unlessAlternating,
  steps: (ics) => onEachSample(ics, heldAndReleased),
};
