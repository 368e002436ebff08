import { z } from 'zod';
import { numberIn } from '../../core/schema.ts';
import { defineDriver } from '../driver.ts';
import { cardLinkOn } from './card-link.ts';
import { PCSC_ADDRESS, Slot } from './slot.ts';

export const pcscReader = defineDriver({
  title: 'PC/SC reader',
  models: 'Any PC/SC reader.',
  roles: ['cardLink'],
  address: PCSC_ADDRESS,
  settings: z.strictObject({
    insertionSeconds: numberIn(0, 60, 's').default(3).meta({ title: 'Wait for a card' }),
  }),
  async open({ address, settings, log }) {
    const slot = new Slot(address, { log });
    const close = async (): Promise<void> => slot.disconnect();
    return {
      identity: slot.identity,
      players: { cardLink: { device: cardLinkOn(slot, 1000 * settings.insertionSeconds), makeSafe: close } },
      close,
    };
  },
});
