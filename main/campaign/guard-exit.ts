import { messageOf } from '../../core/errors.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const LONGEST_STOP_MS = 20_000;

/** Until the returned function is called, neither a signal nor an uncaught error ends the process before `stop` has. */
export function guardExit(stop: () => Promise<unknown>): () => void {
  function stopThen(exit: () => void): void {
    setTimeout(exit, LONGEST_STOP_MS).unref();
    stop().then(exit, exit);
  }
  function onSignal(signal: NodeJS.Signals): void {
    // Whoever else listens closes the workbench in good order.
    if (process.listenerCount(signal) > 1) return;
    stopThen(() => {
      release();
      process.kill(process.pid, signal);
    });
  }
  function onError(error: unknown): void {
    process.stderr.write(`cardbench: ${messageOf(error)}\n`);
    stopThen(() => process.exit(2));
  }
  function release(): void {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off('uncaughtException', onError);
  }
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on('uncaughtException', onError);
  return release;
}
