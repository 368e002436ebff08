// The one reading of a scenario's table. Playing drives it from a line, and matching from a stored trace.
import { type Expectation, expectationOf, fits, messageOf } from './pattern.ts';
import {
  type AnyScenario,
  type ExpectStep,
  Impasse,
  type Message,
  Objection,
  type Pattern,
  type Reaction,
  type Script,
  type Template,
} from './scenario.ts';

/** Ends a step with a babbling device, even one whose messages take no time. */
export const MAX_MESSAGES_A_STEP = 500;

export type Move = { send: Message } | { listenUntil: number };

/** What came of a move. Undefined after listening in vain. */
export type Happening = { message: Message; end: number } | undefined;

/** Where the other end left the table. */
export interface Departure {
  step: number;
  /** Empty if silence was due. */
  expected: Expectation[];
  /** Absent if nothing that ends the step came in time. */
  received?: Message;
  /** The messages that the step put up with before. */
  passedOver: Message[];
  timeout: number;
  premise?: string;
}

/** Where a script gave up. */
export interface Halt {
  step: number;
  cause: Objection | Impasse;
}

type Walk<Result> = Generator<Move, Result, Happening>;

function* scriptOf(scenario: AnyScenario): Script {
  if ('script' in scenario) yield* scenario.script();
  else for (const step of scenario.steps) yield step;
}

export function* walk(scenario: AnyScenario): Walk<Departure | Halt | undefined> {
  const heard: Message[] = [];
  let now = 0;

  function* send(template: Template): Walk<void> {
    now = (yield { send: messageOf(template, heard) })?.end ?? now;
  }

  function* awaitMessage(step: ExpectStep): Walk<Omit<Departure, 'step'> | 'next' | 'silent' | 'end'> {
    const { expect, meanwhile = [], orEnd = [], orReturn = [], timeout = scenario.timeout } = step;
    const listenUntil = now + timeout;
    const expected = [expect, ...orEnd].map((pattern) => expectationOf(pattern, heard));
    const passedOver: Message[] = [];
    while (passedOver.length < MAX_MESSAGES_A_STEP) {
      const happening = yield { listenUntil };
      if (!happening && step.optional) return 'silent';
      if (!happening) break;
      const { message } = happening;
      const allows = (pattern: Pattern): boolean => fits(expectationOf(pattern, heard), message);
      const returned = orReturn.map((pattern): Reaction => ({ expect: pattern }));
      const reaction = [step, ...returned, ...meanwhile].find((each) => allows(each.expect));
      if (!reaction) return orEnd.some(allows) ? 'end' : { expected, received: message, passedOver, timeout };
      heard.push(message);
      now = happening.end;
      if (reaction.reply) yield* send(reaction.reply);
      if (!meanwhile.includes(reaction)) return 'next';
      passedOver.push(message);
    }
    return { expected, passedOver, timeout };
  }

  const script = scriptOf(scenario);
  let taken: Message | undefined;
  for (let index = 0; ; index++) {
    let turn: ReturnType<Script['next']>;
    try {
      turn = script.next(taken);
    } catch (cause) {
      if (cause instanceof Objection || cause instanceof Impasse) return { step: index - 1, cause };
      throw cause;
    }
    if (turn.done) return undefined;
    const step = turn.value;
    taken = undefined;
    if ('send' in step) {
      yield* send(step.send);
    } else if ('silence' in step) {
      now += step.silence;
      const received = (yield { listenUntil: now })?.message;
      if (received) return { step: index, expected: [], received, passedOver: [], timeout: step.silence };
    } else {
      const ending = yield* awaitMessage(step);
      if (ending === 'end') return undefined;
      if (ending === 'next') taken = heard.at(-1);
      else if (ending !== 'silent') return { ...ending, step: index, premise: step.premise };
    }
  }
}
