// A half-duplex line between two pieces of async code, on a clock that jumps to the next event. Nothing really waits.
import type { Timed } from '../../core/scenario/scenario.ts';

interface Station<Wire> {
  inbox: Wire[];
  /** Until it is, the other end has to wait for its next move. */
  gone: boolean;
  waiting?: { until: number; resolve(wire: Wire | undefined): void };
}

export interface LineEnd<Wire> {
  /** Puts a message on the line, at the times that it states. */
  put(wire: Wire): void;
  /** The other end's next message, if it starts by `until`. One that starts later is lost. */
  take(until: number): Promise<Wire | undefined>;
  /** This end will make no more moves, so time may pass without it. */
  leave(): void;
}

export class VirtualLine<Wire extends Timed> {
  /** Seconds. */
  now = 0;
  readonly #stations: Station<Wire>[] = [0, 1].map(() => ({ inbox: [], gone: false }));
  readonly tester = this.#end(0);
  readonly device = this.#end(1);

  #end(side: number): LineEnd<Wire> {
    const [own, other] = [this.#stations[side]!, this.#stations[1 - side]!];
    return {
      put: (wire) => {
        if (!other.gone) other.inbox.push(wire);
        this.now = Math.max(this.now, wire.end);
      },
      take: (until) =>
        new Promise((resolve) => {
          own.waiting = { until, resolve };
          this.#advance();
        }),
      leave: () => {
        own.gone = true;
        this.#advance();
      },
    };
  }

  /** Once nobody is at work, wakes whoever has a message, or else the earliest deadline. */
  #advance(): void {
    const present = this.#stations.filter(({ gone, waiting }) => !gone || waiting);
    if (present.some(({ waiting }) => !waiting)) return;
    const [next] = present.toSorted((a, b) => b.inbox.length - a.inbox.length || a.waiting!.until - b.waiting!.until);
    if (!next?.waiting) return;
    const { until, resolve } = next.waiting;
    const wire = next.inbox.shift();
    next.waiting = undefined;
    if (!wire) this.now = Math.max(this.now, until);
    resolve(wire && wire.start <= until ? wire : undefined);
  }
}
