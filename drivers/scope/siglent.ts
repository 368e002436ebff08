import { InstrumentError } from '../../core/errors.ts';
import { codesIn, type Dialect, paged, stateByWord } from './dialect.ts';
import { descriptorOf, LECROY_STYLE } from './lecroy.ts';

/** Its guide promises no error queue. Scale, sample rate and length are read back, as from every make. */
const noErrorQueue = async (): Promise<string[]> => [];

function checkNoDelay(seconds: number, interval: number): void {
  if (Math.abs(seconds) > interval) throw new InstrumentError('The oscilloscope kept a trigger delay. Set it to 0.');
}

/** SDS2000X Plus, 5000X, 6000 and the HD models. */
export const siglent: Dialect = {
  models: /^siglent[^,]*,\s*SDS(\d+X ?(HD|Plus|\+)|[5-7]\d{3})/i,
  errorQueue: noErrorQueue,
  divisions: () => ({ across: 10, up: 8 }),
  prepare: [':TRIG:STOP', ':ACQ:TYPE NORM', ':WAV:WIDT WORD', ':WAV:INT 1', ':WAV:POIN 0'],
  timeBase: (seconds) => [`:TIM:SCAL ${seconds}`, ':TIM:DEL 0'],
  channel: (n, volts) => [`:CHAN${n}:SWIT ON`, `:CHAN${n}:BWL FULL`, `:CHAN${n}:SCAL ${volts}`, `:CHAN${n}:OFFS 0`],
  scaleQuery: (n) => `:CHAN${n}:SCAL?`,
  trigger: (source, volts) => [
    ':TRIG:TYPE EDGE',
    `:TRIG:EDGE:SOUR ${source === 'external' ? 'EX' : `C${source}`}`,
    ':TRIG:EDGE:SLOP RIS',
    `:TRIG:EDGE:LEV ${volts}`,
  ],
  async arm(scpi, signal) {
    await scpi.send([':TRIG:MODE SING'], signal);
    const states = { READY: 'armed', TRIG: 'armed', STOP: 'stopped', FSTOP: 'stopped' } as const;
    return async () => stateByWord(await scpi.query(':TRIG:STAT?', signal), states);
  },
  force: ':TRIG:MODE FTRIG',
  async download(scpi, channel, signal) {
    await scpi.send([`:WAV:SOUR C${channel}`, ':WAV:STAR 0'], signal);
    const descriptor = await descriptorOf(scpi, ':WAV:PRE?', signal);
    const [count, sampleInterval, probe] = [
      descriptor.readInt32LE(116),
      descriptor.readFloatLE(176),
      descriptor.readFloatLE(328),
    ];
    checkNoDelay(descriptor.readDoubleLE(180), sampleInterval);
    const stated = descriptor.readFloatLE(164);
    const codesPerDivision = stated > 256 ? stated : 256 * stated;
    // Firmware of the 2000X Plus up to 1.3.9 counts samples, not bytes, in a block's header.
    const mayMiscount = /X ?(Plus|\+)/i.test(scpi.identity.model);
    const pagePoints = await scpi.number(':WAV:MAXP?', signal);
    const block = await paged(2 * count, async (from) => {
      await scpi.send([`:WAV:STAR ${from / 2}`], signal);
      const points = Math.min(pagePoints, count - from / 2);
      return scpi.block(':WAV:DATA?', signal, (announced) =>
        mayMiscount && announced === points ? 2 * points : announced,
      );
    });
    return {
      codes: codesIn(block, Int16Array, count),
      gain: (probe * descriptor.readFloatLE(156)) / codesPerDivision,
      bias: -probe * descriptor.readFloatLE(160),
      rails: [-0x7f00, 0x7f00],
      sampleInterval,
      startTime: -5 * (await scpi.number(':TIM:SCAL?', signal)),
    };
  },
};

/** SDS1000X-E and 2000X-E. */
export const siglentOlder: Dialect = {
  ...LECROY_STYLE,
  models: /^siglent[^,]*,\s*SDS[12]\d{3}X-[EUC]/i,
  errorQueue: noErrorQueue,
  divisions: () => ({ across: 14, up: 8 }),
  prepare: ['CHDR OFF', 'STOP', 'ACQW SAMPLING', 'WFSU SP,0,NP,0,FP,0'],
  timeBase: (seconds) => [`TDIV ${seconds}`, 'TRDL 0'],
  async download(scpi, channel, signal) {
    const sampleInterval = 1 / (await scpi.number('SARA?', signal));
    checkNoDelay(await scpi.number('TRDL?', signal), sampleInterval);
    const block = await scpi.block(`C${channel}:WF? DAT2`, signal);
    return {
      // It announces no count. A record that ends too soon is caught by its length in time.
      codes: codesIn(block, Int8Array, block.length),
      gain: (await scpi.number(`C${channel}:VDIV?`, signal)) / 25,
      bias: -(await scpi.number(`C${channel}:OFST?`, signal)),
      rails: [-127, 127],
      sampleInterval,
      startTime: -7 * (await scpi.number('TDIV?', signal)),
    };
  },
};
