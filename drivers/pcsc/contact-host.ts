import type { ContactHost, HostJob } from '../../core/bench/contact-roles.ts';
import { pause } from '../waiting.ts';
import type { Slot } from './slot.ts';

/** Drives a contact reader under test, while the emulator in its slot plays the card. */
export function contactHostOn(slot: Slot, insertionMs: number): ContactHost {
  let running: { done: Promise<void>; stop: AbortController } | undefined;

  async function sendAll(commands: readonly string[], signal: AbortSignal): Promise<boolean> {
    if (!(await slot.connect(signal))) return false;
    for (const command of commands) if ((await slot.transmit(command, signal)) === undefined) return false;
    return true;
  }

  async function carryOut({ commands, warmReset, idle = 0 }: HostJob, signal: AbortSignal): Promise<void> {
    await slot.waitFor('inserted', { timeoutMs: insertionMs, signal });
    if (!(await sendAll(commands, signal))) return;
    if (warmReset) {
      slot.disconnect('reset');
      await sendAll(commands, signal);
    }
    await pause(1000 * idle, signal);
  }

  return {
    async start(job, signal) {
      // A reader that has gone is an error. Whatever fails from here on shows in the emulator's trace.
      slot.status();
      const stop = new AbortController();
      const done = carryOut(job, AbortSignal.any([signal, stop.signal]))
        .catch(() => undefined)
        .then(() => slot.disconnect());
      running = { done, stop };
    },
    async finish() {
      running?.stop.abort();
      await running?.done;
      // Its vanishing must not pass for a fault of the protocol.
      slot.status();
    },
  };
}
