import { expect, test } from 'vitest';
import { NEVER } from '../waiting.ts';
import { contactHostOn } from './contact-host.ts';

/** A slot that notes what it is told. `answer` gives the response to each command. */
function hostWith(answer) {
  const calls = [];
  const released = Promise.withResolvers();
  const slot = {
    status: () => ({ cardPresent: true }),
    waitFor: async () => true,
    connect: async () => calls.push('connect'),
    transmit: async (command) => calls.push(command) && answer(),
    disconnect: (how = 'unpower') => calls.push(how) && how === 'unpower' && released.resolve(calls),
  };
  return { slot, host: contactHostOn(slot, 0), released: released.promise };
}

test('sends the commands before and after a warm reset, then deactivates', async () => {
  const { host, released } = hostWith(() => '9000');
  await host.start({ commands: ['00A4', '00B0'], warmReset: true }, NEVER);
  expect((await released).join(' ')).toBe('connect 00A4 00B0 reset connect 00A4 00B0 unpower');
});

test('a card that the reader rejects is no error, but a reader that vanishes is', async () => {
  const { slot, host, released } = hostWith(() => Promise.reject(new Error('Not transacted')));
  await host.start({ commands: ['00A4', '00B0'] }, NEVER);
  expect(await released).toEqual(['connect', '00A4', 'unpower']);
  await host.finish(NEVER);
  slot.status = () => {
    throw new Error('The PC/SC reader has been unplugged.');
  };
  await expect(host.finish(NEVER)).rejects.toThrow(/unplugged/);
});
