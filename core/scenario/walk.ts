// The one reading of a scenario's table. Playing drives it from a line, and matching from a stored trace.
import { type Expectation, expectationOf, fits, messageOf } from './pattern.ts';
import type { ExpectStep, Message, Pattern, Scenario, Template } from './scenario.ts';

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
}

type Walk<Result> = Generator<Move, Result, Happening>;

export function* walk({ steps, timeout: usualTimeout }: Scenario): Walk<Departure | undefined> {
  const heard: Message[] = [];
  let now = 0;

  function* send(template: Template): Walk<void> {
    now = (yield { send: messageOf(template, heard) })?.end ?? now;
  }

  function* awaitMessage(step: ExpectStep): Walk<Omit<Departure, 'step'> | 'next' | 'end'> {
    const { expect, meanwhile = [], orEnd = [], timeout = usualTimeout } = step;
    const listenUntil = now + timeout;
    const expected = [expect, ...orEnd].map((pattern) => expectationOf(pattern, heard));
    const passedOver: Message[] = [];
    while (passedOver.length < MAX_MESSAGES_A_STEP) {
      const happening = yield { listenUntil };
      if (!happening) break;
      const { message } = happening;
      const allows = (pattern: Pattern): boolean => fits(expectationOf(pattern, heard), message);
      const reaction = [step, ...meanwhile].find((each) => allows(each.expect));
      if (!reaction) return orEnd.some(allows) ? 'end' : { expected, received: message, passedOver, timeout };
      heard.push(message);
      now = happening.end;
      if (reaction.reply) yield* send(reaction.reply);
      if (reaction === step) return 'next';
      passedOver.push(message);
    }
    return { expected, passedOver, timeout };
  }

  for (const [index, step] of steps.entries()) {
    if ('send' in step) {
      yield* send(step.send);
    } else if ('silence' in step) {
      now += step.silence;
      const received = (yield { listenUntil: now })?.message;
      if (received) return { step: index, expected: [], received, passedOver: [], timeout: step.silence };
    } else {
      const ending = yield* awaitMessage(step);
      if (ending === 'end') break;
      if (ending !== 'next') return { ...ending, step: index };
    }
  }
  return undefined;
}
