import { InstrumentError } from '../../core/errors.ts';
import { codesIn, type Dialect } from './dialect.ts';

const OPERATION_COMPLETE = 1;
const WAITING_FOR_TRIGGER = 8;

function family(intervalQuery: string): Pick<Dialect, 'channel' | 'scaleQuery' | 'arm' | 'download'> {
  return {
    channel: (n, volts) => [
      `CHAN${n}:STAT ON`,
      `CHAN${n}:BAND FULL`,
      `CHAN${n}:SCAL ${volts}`,
      `CHAN${n}:OFFS 0`,
      `CHAN${n}:POS 0`,
    ],
    scaleQuery: (n) => `CHAN${n}:SCAL?`,
    // The acquisition state can still be that of the shot before. The operation complete bit cannot.
    async arm(scpi, signal) {
      await scpi.query('*ESR?', signal);
      await scpi.send(['SING;*OPC'], signal);
      return async () => {
        if ((await scpi.number('*ESR?', signal)) & OPERATION_COMPLETE) return 'done';
        return (await scpi.number('STAT:OPER:COND?', signal)) & WAITING_FOR_TRIGGER ? 'armed' : 'arming';
      };
    },
    async download(scpi, channel, signal) {
      const [startTime = 0, , count = 0, valuesPerSample = 1] = await scpi.numbers(`CHAN${channel}:DATA:HEAD?`, signal);
      if (valuesPerSample !== 1)
        throw new InstrumentError('The oscilloscope records an envelope. Set it to plain sampling.');
      // The families differ on whether the header's stop time is that of the last sample.
      const sampleInterval = await scpi.number(intervalQuery.replace('#', String(channel)), signal);
      const codes = codesIn(await scpi.block(`CHAN${channel}:DATA?`, signal), Float32Array, count);
      return { codes, gain: 1, bias: 0, sampleInterval, startTime };
    },
  };
}

const rtb = family('CHAN#:DATA:XINC?');

export const rohdeSchwarzRtb: Dialect = {
  ...rtb,
  models: /^rohde[^,]*,\s*RT[BMA]/i,
  divisions: (model) => ({ across: 12, up: /^RTM2/.test(model) ? 8 : 10 }),
  prepare: ['STOP', 'ACQ:TYPE REFR', 'ACQ:NSIN:COUN 1', 'TRIG:A:MODE NORM', 'FORM REAL', 'FORM:BORD LSBF'],
  timeBase: (seconds) => [`TIM:SCAL ${seconds}`, 'TIM:REF 50', 'TIM:POS 0', 'ACQ:POIN:AUT ON'],
  trigger: (source, volts) => [
    'TRIG:A:TYPE EDGE',
    `TRIG:A:SOUR ${source === 'external' ? 'EXT' : `CH${source}`}`,
    'TRIG:A:EDGE:SLOP POS',
    `TRIG:A:LEV${source === 'external' ? 5 : source} ${volts}`,
  ],
  force: '*TRG',
  async download(scpi, channel, signal) {
    await scpi.send([`CHAN${channel}:DATA:POIN MAX`], signal);
    return rtb.download(scpi, channel, signal);
  },
};

export const rohdeSchwarzRto: Dialect = {
  ...family('ACQ:RES?'),
  models: /^rohde[^,]*,\s*RT[OEP]/i,
  divisions: () => ({ across: 10, up: 10 }),
  prepare: ['STOP', 'ACQ:COUN 1', 'TRIG1:MODE NORM', 'FORM REAL,32', 'FORM:BORD LSBF', 'EXP:WAV:INCX OFF'],
  timeBase: (seconds, points) => [
    `TIM:SCAL ${seconds}`,
    'TIM:REF 50',
    'TIM:HOR:POS 0',
    `ACQ:POIN ${Math.max(1000, points)}`,
  ],
  trigger: (source, volts) =>
    source === 'external'
      ? ['TRIG1:SOUR EXT', 'TRIG1:TYPE ANED', 'TRIG1:ANED:SLOP POS', `TRIG1:LEV5 ${volts}`]
      : [`TRIG1:SOUR CHAN${source}`, 'TRIG1:TYPE EDGE', 'TRIG1:EDGE:SLOP POS', `TRIG1:LEV${source} ${volts}`],
  force: 'TRIG1:FORC',
};
