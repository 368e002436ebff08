import { z } from 'zod';
import type { Meter } from '../../core/bench/roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import type { Unit } from '../../core/units.ts';
import { defineDriver } from '../driver.ts';
import { linkSettings, Scpi, visaAddress } from '../visa/scpi.ts';

const FUNCTIONS: Partial<Record<Unit, string>> = { V: 'VOLT:DC', A: 'CURR:DC', Ω: 'FRES' };

export const multimeterDriver = defineDriver({
  title: 'Multimeter',
  models: 'Any SCPI multimeter, such as the Keysight 34461A.',
  cannot:
    'It reads DC voltage, DC current and four-wire resistance. Its test current is too high for a card’s contacts.',
  roles: ['meter'],
  address: visaAddress('TCPIP::192.168.1.22::INSTR'),
  settings: z.strictObject({
    lineCycles: z.literal([1, 10, 100]).default(1).meta({ title: 'Power line cycles a reading' }),
    ...linkSettings.shape,
  }),
  async open(opening, signal) {
    const scpi = await Scpi.open(opening, signal);
    const device: Meter = {
      async read({ unit }, signal) {
        const name = FUNCTIONS[unit];
        if (!name) throw new InstrumentError(`A multimeter cannot read a value in ${unit}.`);
        // Configuring resets the integration time, so that comes second.
        await scpi.apply(['*CLS', `CONF:${name}`, `${name}:NPLC ${opening.settings.lineCycles}`], signal);
        return { kind: 'reading', origin: 'instrument', value: await scpi.number('READ?', signal), unit };
      },
    };
    return { identity: scpi.identity, players: { meter: { device } }, close: () => scpi.close() };
  },
});
