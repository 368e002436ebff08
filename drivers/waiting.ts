import { setTimeout as sleep } from 'node:timers/promises';
import { InstrumentError } from '../core/errors.ts';
import { formatValue } from '../core/units.ts';

/** Every wait for an instrument has a limit and can be cancelled. */
export interface Wait {
  timeoutMs: number;
  signal: AbortSignal;
}

/** For what must be done even after a cancellation, such as switching off. */
export const NEVER: AbortSignal = new AbortController().signal;

export class TimeoutError extends InstrumentError {
  constructor(who: string, timeoutMs: number) {
    super(`${who} did not answer within ${formatValue(timeoutMs / 1000, 's')}.`);
  }
}

/** Gives up on `work`, which goes on by itself. */
export function within<T>(work: Promise<T>, { timeoutMs, signal }: Wait, who: string): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    const settle =
      <Value>(how: (value: Value) => void) =>
      (value: Value): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', abort);
        how(value);
      };
    const abort = (): void => settle(reject)(signal.reason);
    const timer = setTimeout(() => settle(reject)(new TimeoutError(who, timeoutMs)), timeoutMs);
    work.then(settle(resolve), settle(reject));
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
  });
}

export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => signal.throwIfAborted());
}

/** Asks again and again, at first quickly. Returns whether `isDone` came true in time. */
export async function poll(
  isDone: () => Promise<boolean>,
  { timeoutMs, signal }: Wait,
  longestMs = 50,
): Promise<boolean> {
  const end = performance.now() + timeoutMs;
  for (let ms = 1; !(await isDone()); ms = Math.min(2 * ms, longestMs)) {
    if (performance.now() >= end) return false;
    await pause(ms, signal);
  }
  return true;
}

/** Runs one piece of work at a time, in the order of asking. */
export function oneAtATime(): <T>(work: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => undefined);
    return result;
  };
}
