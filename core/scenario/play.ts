import type { AnyScenario, Dialect, Timed } from './scenario.ts';
import { walk } from './walk.ts';

/** The tester's end of a line. */
export interface Line<Wire extends Timed, Out> {
  /** Returns what went on the line, as it went. */
  send(order: Out, signal: AbortSignal): Promise<Wire>;
  /** The other end's next message, if it starts by this time on the line's clock. */
  receive(until: number, signal: AbortSignal): Promise<Wire | undefined>;
}

/** Everything that was on the line, in order. */
export interface Recording<Wire> {
  frames: readonly Wire[];
  /** When the tester stopped listening. Without it, silence after the last frame proves nothing. */
  end?: number;
}

/** Plays the tester's part until the table ends or the other end leaves it. Judges nothing: see `matchScenario`. */
export async function playScenario<Wire extends Timed, Out>(
  scenario: AnyScenario,
  dialect: Dialect<Wire, Out>,
  line: Line<Wire, Out>,
  signal: AbortSignal,
): Promise<{ frames: Wire[]; end: number }> {
  const decode = dialect.decoder();
  const moves = walk(scenario);
  const frames: Wire[] = [];
  let end = 0;
  for (let turn = moves.next(); !turn.done; ) {
    signal.throwIfAborted();
    const move = turn.value;
    const wire =
      'send' in move
        ? await line.send(dialect.encode(move.send, frames.at(-1)), signal)
        : await line.receive(move.listenUntil, signal);
    const inTime = wire && ('send' in move || wire.start <= move.listenUntil);
    if (wire) frames.push(wire);
    end = Math.max(end, wire?.end ?? ('send' in move ? 0 : move.listenUntil));
    turn = moves.next(inTime ? { message: decode(wire), end: wire.end } : undefined);
  }
  return { frames, end };
}
