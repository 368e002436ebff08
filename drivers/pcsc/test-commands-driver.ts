// The reader under test, told what to do by the test management commands.
import { z } from 'zod';
import { InstrumentError } from '../../core/errors.ts';
import { numberIn } from '../../core/schema.ts';
import { type ApduChannel, testCommandLink } from '../../core/test-management/host-link.ts';
import { STATUS } from '../../core/test-management/status.ts';
import { defineDriver } from '../driver.ts';
import { NEVER } from '../waiting.ts';
import { PCSC_ADDRESS, type Route, routeSetting, Slot } from './slot.ts';

const TEST_CLASS = 'FF';
const CARD_WAIT_MS = 10_000;

/** A test command goes to the reader itself. Any other waits for the reader to find a card. */
export function testChannel(slot: Slot, route: Route): ApduChannel {
  let direct = false;
  return async (command, signal) => {
    const forReader = command.startsWith(TEST_CLASS);
    const escapes = forReader && route === 'escape';
    if (!slot.isConnected || direct !== escapes) {
      slot.disconnect('leave');
      direct = escapes;
      if (escapes) await slot.connectDirectly(signal);
      else if (await slot.waitFor('inserted', { timeoutMs: CARD_WAIT_MS, signal })) await slot.connect(signal);
    }
    if (escapes) return slot.escape(command, signal);
    const response = slot.isConnected ? await slot.transmit(command, signal) : undefined;
    if (response === undefined && forReader)
      throw new InstrumentError('The reader shows no card, so it takes no APDU. Try its escape channel.');
    return response ?? STATUS.timeOut;
  };
}

export const pcscTestCommands = defineDriver({
  title: 'Reader under test, by PC/SC',
  models: 'A reader that knows the test management commands of ISO/IEC 10373-6, M.9.',
  cannot: 'It cannot work a reader that lacks those commands: give the host link to the operator.',
  roles: ['hostLink'],
  address: PCSC_ADDRESS,
  settings: z.strictObject({
    route: routeSetting('Send test commands'),
    repeatMs: numberIn(1, 1000, 'ms').default(20).meta({ title: 'Repeat a frame every' }),
  }),
  async open({ address, settings, log }) {
    const slot = new Slot(address, { log });
    const link = testCommandLink(testChannel(slot, settings.route), { repeatMs: settings.repeatMs });
    return {
      identity: slot.identity,
      players: { hostLink: { device: link, makeSafe: () => link.fieldOff(NEVER) } },
      close: async () => slot.disconnect('leave'),
    };
  },
});
