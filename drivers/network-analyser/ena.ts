import { z } from 'zod';
import type { NetworkAnalyser } from '../../core/bench/card-roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { numberIn } from '../../core/schema.ts';
import { closingOnFailure, defineDriver } from '../driver.ts';
import { linkSettings, Scpi, visaAddress } from '../visa/scpi.ts';
import { sweepRecord } from './sweep-record.ts';

const ENA = { models: /^(keysight|agilent)[^,]*,\s*E50[67]\d/i };
const POINTS = 401;

export const enaDriver = defineDriver({
  title: 'Network analyser, ENA',
  models: 'Keysight E5061, E5062, E5063 and E5071.',
  cannot: 'It does not calibrate the analyser, and refuses to sweep while its correction is off.',
  roles: ['networkAnalyser'],
  address: visaAddress('TCPIP::192.168.1.24::INSTR'),
  settings: z.strictObject({
    powerDbm: numberIn(-45, 0, 'dBm')
      .default(-15)
      .meta({ title: 'Power', description: 'Below that at which the chip starts.' }),
    ...linkSettings.shape,
  }),
  async open(opening, signal) {
    const scpi = await Scpi.open(opening, signal);
    async function values(query: string, signal: AbortSignal): Promise<number[]> {
      const block = await scpi.block(query, signal);
      return [...new Float64Array(block.buffer, block.byteOffset, Math.floor(block.length / 8))];
    }
    const device: NetworkAnalyser = {
      async sweep(range, signal) {
        const trace = ['*CLS', 'CALC1:PAR1:DEF S11', 'CALC1:PAR1:SEL', 'FORM:DATA REAL', 'FORM:BORD SWAP'];
        const sweep = [
          'SENS1:SWE:TYPE LIN',
          `SENS1:FREQ:STAR ${range.startHz}`,
          `SENS1:FREQ:STOP ${range.stopHz}`,
          `SENS1:SWE:POIN ${POINTS}`,
        ];
        await scpi.apply(
          [...trace, ...sweep, `SOUR1:POW ${opening.settings.powerDbm}`, 'TRIG:SOUR BUS', 'INIT1:CONT ON'],
          signal,
        );
        if (!(await scpi.number('SENS1:CORR:STAT?', signal)))
          throw new InstrumentError('The analyser’s correction is off. Calibrate it at the coil’s connector.');
        await scpi.send(['OUTP ON', 'TRIG:SING'], signal);
        await scpi.query('*OPC?', signal);
        const record = sweepRecord(
          range,
          await values('SENS1:FREQ:DATA?', signal),
          await values('CALC1:DATA:SDAT?', signal),
        );
        await scpi.apply(['OUTP OFF'], signal);
        return record;
      },
    };
    const makeSafe = (): Promise<void> => scpi.switchOff('OUTP');
    return closingOnFailure(scpi, async () => {
      scpi.choose([ENA], 'a network analyser');
      return { identity: scpi.identity, players: { networkAnalyser: { device, makeSafe } }, close: () => scpi.close() };
    });
  },
});
