import { z } from 'zod';
import { numberIn } from '../../core/schema.ts';
import { defineDriver } from '../driver.ts';
import { FRAME_ABILITIES, frameTester } from '../frame-tester.ts';
import { cardLinkOn } from './card-link.ts';
import { contactHostOn } from './contact-host.ts';
import { PCSC_ADDRESS, routeSetting, Slot } from './slot.ts';
import { TransparentSession } from './transparent-session.ts';

export const pcscReader = defineDriver({
  title: 'PC/SC reader',
  models: 'Any PC/SC reader for APDUs, and a contact reader under test.',
  cannot:
    'As card tester it needs the transparent session of PC/SC Part 3, works at 106 kbit/s in its own field, sends no wrong parity and no split byte, and times nothing.',
  roles: ['cardLink', 'cardTester', 'contactHost'],
  can: (ability) => FRAME_ABILITIES.includes(ability),
  address: PCSC_ADDRESS,
  settings: z.strictObject({
    insertionSeconds: numberIn(0, 60, 's').default(3).meta({ title: 'Wait for a card' }),
    route: routeSetting('As card tester, send commands'),
  }),
  async open({ address, settings, roles, log }, signal) {
    const slot = new Slot(address, { log });
    const session = new TransparentSession(slot, settings.route);
    const link = cardLinkOn(slot, 1000 * settings.insertionSeconds);
    const tester = frameTester(session);
    const close = (): Promise<void> => session.end().finally(() => slot.disconnect());
    if (roles.includes('cardTester') && settings.route === 'escape') await session.probe(signal);
    return {
      identity: slot.identity,
      players: {
        cardLink: {
          device: { ...link, connect: (signal) => session.end().then(() => link.connect(signal)) },
          makeSafe: close,
        },
        cardTester: tester,
        contactHost: { device: contactHostOn(slot, 1000 * settings.insertionSeconds), makeSafe: close },
      },
      close,
    };
  },
});
