import { z } from 'zod';
import { PORT_ABILITIES } from '../../core/bench/contact-roles.ts';
import { apduLinkOver } from '../../core/iso7816/apdu-link.ts';
import { VOLTAGE_CLASSES } from '../../core/iso7816/parameters.ts';
import { numberIn } from '../../core/schema.ts';
import { defineDriver } from '../driver.ts';
import { openSerial, type SerialLine } from '../visa/serial.ts';
import { baudRateOf, Phoenix } from './phoenix.ts';

export const phoenixReader = defineDriver({
  title: 'Phoenix reader',
  models: 'Phoenix and Smartmouse serial readers for cards with contacts.',
  cannot: 'It cannot switch VCC, change the clock, make or see an error signal or a wrong parity, or time characters.',
  roles: ['contactTester', 'cardLink'],
  address: { label: 'Serial port', example: '/dev/ttyUSB0' },
  settings: z.strictObject({
    clockMHz: numberIn(1, 10, 'MHz').default(3.579545).meta({ title: 'Clock' }),
    voltageClass: z.enum(VOLTAGE_CLASSES).default('A').meta({ title: 'Class of its supply' }),
    convention: z.enum(['direct', 'inverse']).default('direct').meta({ title: 'Convention of the card' }),
    resetLine: z.enum(['RTS', 'DTR']).default('RTS').meta({ title: 'RST is on' }),
    resetInverted: z.boolean().default(false).meta({ title: 'RST is inverted (Smartmouse)' }),
  }),
  can: (ability) => ability === PORT_ABILITIES.steering,
  async open({ address, settings, log }) {
    // The inverse convention turns even parity into odd.
    const parity = settings.convention === 'direct' ? 'even' : 'odd';
    const connect = (): Promise<SerialLine> =>
      openSerial(address, { baudRate: baudRateOf(settings.clockMHz), parity, stopBits: 2 });
    const phoenix = new Phoenix(await connect(), connect, settings, log);
    const makeSafe = (): Promise<void> => phoenix.close();
    return {
      identity: { model: 'Phoenix reader, which does not identify itself' },
      players: {
        contactTester: { device: phoenix, makeSafe },
        cardLink: { device: apduLinkOver(phoenix, { voltageClass: settings.voltageClass }), makeSafe },
      },
      close: () => phoenix.disconnect(),
    };
  },
});
