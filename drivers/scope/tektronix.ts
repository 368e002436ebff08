import { codesIn, type Dialect, stateByWord } from './dialect.ts';

const ERROR_BITS = 0x3c;

export const tektronix: Dialect = {
  models: /^tektronix[^,]*,\s*(MSO|DPO|MDO)/i,
  async errorQueue(scpi, signal) {
    return (await scpi.number('*ESR?', signal)) & ERROR_BITS ? [await scpi.query('ALLEV?', signal)] : [];
  },
  divisions: () => ({ across: 10, up: 10 }),
  prepare: ['HEAD 0', 'ACQ:STATE OFF', 'ACQ:MOD SAM', 'ACQ:STOPA SEQ', 'TRIG:A:MOD NORM', 'DAT:ENC SRI', 'DAT:WID 2'],
  timeBase: (seconds, points) => [
    `HOR:SCA ${seconds}`,
    // Powers of ten are the lengths that every family has.
    `HOR:RECO ${10 ** Math.max(3, Math.ceil(Math.log10(points)))}`,
    'HOR:DEL:MOD OFF',
    'HOR:POS 50',
  ],
  channel: (n, volts) => [`SEL:CH${n} ON`, `CH${n}:BAN FUL`, `CH${n}:SCA ${volts}`, `CH${n}:OFFS 0`, `CH${n}:POS 0`],
  scaleQuery: (n) => `CH${n}:SCA?`,
  trigger: (source, volts) => [
    'TRIG:A:TYP EDG',
    `TRIG:A:EDGE:SOU ${source === 'external' ? 'AUX' : `CH${source}`}`,
    'TRIG:A:EDGE:SLO RIS',
    `TRIG:A:LEV:${source === 'external' ? 'AUX' : `CH${source}`} ${volts}`,
  ],
  async arm(scpi, signal) {
    await scpi.send(['ACQ:STATE ON'], signal);
    return async () =>
      (await scpi.number('ACQ:STATE?', signal)) === 0
        ? 'done'
        : stateByWord(await scpi.query('TRIG:STATE?', signal), { REA: 'armed', TRIG: 'armed' });
  },
  force: 'TRIG FORC',
  async download(scpi, channel, signal) {
    // A stale stop value would shorten the record without a word.
    const length = await scpi.number('HOR:RECO?', signal);
    await scpi.send([`DAT:SOU CH${channel}`, 'DAT:STAR 1', `DAT:STOP ${length}`], signal);
    // One by one, since the families order the whole preamble differently.
    const field = (name: string): Promise<number> => scpi.number(`WFMO:${name}?`, signal);
    const [sampleInterval, gain] = [await field('XIN'), await field('YMU')];
    return {
      gain,
      bias: (await field('YZE')) - (await field('YOF')) * gain,
      sampleInterval,
      startTime: (await field('XZE')) - (await field('PT_O')) * sampleInterval,
      rails: [-0x7f00, 0x7f00],
      codes: codesIn(await scpi.block('CURV?', signal), Int16Array, await field('NR_P')),
    };
  },
};
