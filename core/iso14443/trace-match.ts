// Matches a stored trace with its scenario, allowing for what an imported trace cannot show.
import type { Trace } from '../evidence.ts';
import { type Match, matchScenario } from '../scenario/match.ts';
import type { AnyScenario, Dialect } from '../scenario/scenario.ts';
import { isDamaged, messageIn } from './dialect.ts';
import type { Frame, NamedFrame } from './frame.ts';
import { isRequest } from './naming.ts';
import type { Transmission } from './transmission.ts';

type Contactless = Dialect<Frame, Transmission>;

/** Somebody else's tester: its bytes must be right, and no timing that is the stimulus can be proved. */
function lenient(dialect: Contactless): Contactless {
  return {
    ...dialect,
    isAsOrdered: (order, frame) =>
      order.mayBeLateBy !== 0 &&
      (['hex', 'type', 'bitRate', 'collisionAt'] as const).every((field) => frame[field] === order[field]) &&
      (frame.parityOk ?? true) === (order.parityOk ?? true),
  };
}

function raisesBitRate(frame: NamedFrame): boolean {
  const { pcdRate = 106, piccRate = 106 } = messageIn(frame);
  return pcdRate !== 106 || piccRate !== 106;
}

function matchFrom(
  start: number,
  scenario: AnyScenario,
  dialect: Contactless,
  trace: Trace,
  named: NamedFrame[],
): Match {
  const origin = named[start]!.start;
  const frames = trace.frames
    .slice(start)
    .map((frame, index) =>
      trace.sniffed === 'unreliable'
        ? { ...frame, start: index * 1e-6, end: index * 1e-6 }
        : { ...frame, start: frame.start - origin, end: frame.end - origin },
    );
  const match = matchScenario(scenario, lenient(dialect), { frames });
  if (match.outcome !== 'deviates') return match;
  const frame = start + match.frame;
  if (named[frame] && isDamaged(named[frame])) {
    return { outcome: 'undecided', reason: `frame ${frame + 1} is damaged, perhaps only in the recording` };
  }
  return { ...match, frame };
}

/** An imported trace may hold more than the scenario, so each answered request is tried as its beginning. */
export function matchTrace(scenario: AnyScenario, dialect: Contactless, trace: Trace, named: NamedFrame[]): Match {
  if (trace.doubt) return { outcome: 'undecided', reason: trace.doubt };
  if (trace.origin !== 'imported') return matchScenario(scenario, dialect, trace);
  if (trace.sniffed && named.some(raisesBitRate)) {
    return { outcome: 'undecided', reason: 'a sniffed trace does not show bit rates, so import a capture' };
  }
  const matches = named.flatMap((frame, index) =>
    isRequest(frame) && named[index + 1]?.direction === 'picc'
      ? [matchFrom(index, scenario, dialect, trace, named)]
      : [],
  );
  const first = (outcome: Match['outcome']): Match | undefined => matches.find((match) => match.outcome === outcome);
  return (
    first('deviates') ??
    first('conforms') ??
    matches[0] ?? { outcome: 'undecided', reason: 'no card answers in the trace' }
  );
}
