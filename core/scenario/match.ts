// Compares a stored trace with the table that it was played from. Pure.
import type { Findings } from '../judging/judge.ts';
import type { Instance, Measurement } from '../judging/measurement.ts';
import { formatValue } from '../units.ts';
import { type Expectation, fieldsAtFault } from './pattern.ts';
import type { Recording } from './play.ts';
import { type AnyScenario, type Dialect, Objection, type Timed } from './scenario.ts';
import { type Departure, MAX_MESSAGES_A_STEP, walk } from './walk.ts';

export type Match =
  | { outcome: 'conforms' }
  /** `step` counts from 1. `frame` is an index into the trace, or its length where nothing came. */
  | { outcome: 'deviates'; step: number; frame: number; expected: string; received: string }
  /** The trace shows too little to say, through no proven fault of the device. */
  | { outcome: 'undecided'; reason: string };

/** Seconds. The tester may send at the very end of a silence. */
const ROUNDING = 1e-9;

type Wording = Pick<Dialect<Timed, unknown>, 'describeField'>;

function describe({ name, ...fields }: Expectation, dialect: Wording, atFault: readonly string[] = []): string {
  const details = [...new Set([...Object.keys(fields), ...atFault])].flatMap((field) => {
    const words = [fields[field] ?? null]
      .flat()
      .map((value) => dialect.describeField(field, value, atFault.includes(field)));
    return words.filter(Boolean).join(' or ') || [];
  });
  const names = [name ?? 'any frame'].flat().join(' or ');
  return details.length > 0 ? `${names} with ${details.join(', ')}` : names;
}

function inWords(departure: Departure, dialect: Wording): { expected: string; received: string } {
  const { expected, received, passedOver } = departure;
  const timeout = formatValue(departure.timeout, 's');
  const faults = expected.map((each) => (received ? fieldsAtFault(each, received) : []));
  const atFault = faults.find((fields) => !fields.includes('name')) ?? [];
  const wanted = expected.map((each, index) =>
    describe(each, dialect, index === faults.indexOf(atFault) ? atFault : []),
  );
  const others = [...new Set(passedOver.map(({ name }) => name))].join(', ');
  const instead =
    passedOver.length >= MAX_MESSAGES_A_STEP
      ? `${passedOver.length} other frames (${others})`
      : `nothing ${others ? `but ${others} ` : ''}within ${timeout}`;
  return {
    expected: wanted.join(' or ') || `silence for ${timeout}`,
    received: received ? describe(received, dialect, atFault) : instead,
  };
}

export function matchScenario<Wire extends Timed, Out>(
  scenario: AnyScenario,
  dialect: Dialect<Wire, Out>,
  { frames, end = -Infinity }: Recording<Wire>,
): Match {
  const undecided = (reason: string): Match => ({ outcome: 'undecided', reason });
  if (frames.length === 0) return undecided(`the ${dialect.peer} sent nothing at all`);
  const messages = frames.map(dialect.decoder());
  const moves = walk(scenario);
  let at = 0;
  let turn = moves.next();
  while (!turn.done) {
    const move = turn.value;
    const [wire, previous] = [frames[at], frames[at - 1]];
    if ('send' in move) {
      if (!wire || !dialect.isOwn(wire) || !dialect.isAsOrdered(dialect.encode(move.send, previous), wire, previous)) {
        return undecided(`the tester did not send its ${move.send.name} as the scenario asks`);
      }
    } else if (!wire || wire.start > move.listenUntil - (dialect.isOwn(wire) ? ROUNDING : 0)) {
      if (!wire && end < move.listenUntil) return undecided('the trace ends too soon');
      turn = moves.next(undefined);
      continue;
    } else if (dialect.isOwn(wire)) {
      return undecided(`the tester sent ${messages[at]!.name} out of turn`);
    }
    turn = moves.next({ message: messages[at++]!, end: wire.end });
  }

  const departure = turn.value;
  if (!departure) return { outcome: 'conforms' };
  if ('cause' in departure) {
    const { step, cause } = departure;
    return cause instanceof Objection
      ? { outcome: 'deviates', step: step + 1, frame: at - 1, ...cause.words }
      : undecided(cause.message);
  }
  const words = inWords(departure, dialect);
  if (departure.premise) return undecided(`${departure.premise}, but it sent ${words.received}`);
  return { outcome: 'deviates', step: departure.step + 1, frame: departure.received ? at - 1 : at, ...words };
}

/** Its limit, in plans/shared/, is 0. */
export const DEVIATIONS = {
  name: 'scenario.deviations',
  label: 'Deviations from the scenario',
  unit: 'count',
} as const;

/** What the judge needs to know of some matches: one instance for each scenario, 1 where it deviates. */
export function findingsOf(
  matches: readonly { scenario: AnyScenario; match: Match }[],
  quantity: Omit<Measurement, 'instances'> = DEVIATIONS,
): Findings {
  const instances = matches.map(({ scenario, match }): Instance => {
    const { key, title } = scenario;
    if (match.outcome === 'conforms') return { value: 0 };
    if (match.outcome === 'undecided') return { value: Number.NaN, doubt: `${title}: ${match.reason}` };
    const { step, frame, expected, received } = match;
    const place = 'steps' in scenario ? `step ${step} of ${scenario.steps.length}` : `frame ${frame + 1}`;
    return {
      value: 1,
      spot: { trace: key, title: `${title}, ${place}`, frame, expected, received },
    };
  });
  const doubt = instances.find((instance) => instance.doubt)?.doubt;
  const decides = (quantity.use ?? 'result') === 'result';
  return { measurements: [{ ...quantity, instances }], problems: doubt && decides ? [`${doubt}.`] : [] };
}
