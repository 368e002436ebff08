import { codesIn, type Dialect, paged, stateByWord } from './dialect.ts';
import { preambleOf } from './keysight.ts';

/** The most that a DS1000Z sends at once. */
const PAGE_BYTES = 250_000;

export const rigol: Dialect = {
  models: /^rigol[^,]*,\s*(DS|MSO|DHO)/i,
  divisions: (model) => ({ across: /^(DS|MSO)1\d+Z/.test(model) ? 12 : 10, up: 8 }),
  prepare: [':TIM:MODE MAIN', ':ACQ:TYPE NORM', ':STOP'],
  timeBase: (seconds) => [`:TIM:MAIN:SCAL ${seconds}`, ':TIM:MAIN:OFFS 0'],
  channel: (n, volts) => [`:CHAN${n}:DISP 1`, `:CHAN${n}:BWL OFF`, `:CHAN${n}:SCAL ${volts}`, `:CHAN${n}:OFFS 0`],
  scaleQuery: (n) => `:CHAN${n}:SCAL?`,
  trigger: (source, volts) => [
    ':TRIG:MODE EDGE',
    `:TRIG:EDGE:SOUR ${source === 'external' ? 'EXT' : `CHAN${source}`}`,
    ':TRIG:EDGE:SLOP POS',
    `:TRIG:EDGE:LEV ${volts}`,
  ],
  async arm(scpi, signal) {
    await scpi.send([':SING'], signal);
    return async () =>
      stateByWord(await scpi.query(':TRIG:STAT?', signal), { WAIT: 'armed', TD: 'armed', STOP: 'stopped' });
  },
  force: ':TFOR',
  async download(scpi, channel, signal) {
    const isDho = scpi.identity.model.startsWith('DHO');
    const width = isDho ? 2 : 1;
    // A DHO counts its points afresh only when the mode changes, and its preamble gives the page, not the depth.
    const format = [
      `:WAV:SOUR CHAN${channel}`,
      ':WAV:MODE NORM',
      ':WAV:MODE RAW',
      `:WAV:FORM ${isDho ? 'WORD' : 'BYTE'}`,
    ];
    await scpi.send([...format, ':WAV:STAR 1'], signal);
    const { points, yIncrement, yOrigin, yReference, ...times } = await preambleOf(scpi, signal);
    const count = isDho ? await scpi.number(':ACQ:MDEP?', signal) : points;
    const block = await paged(count * width, async (from) => {
      const last = Math.min(count, (from + PAGE_BYTES) / width);
      await scpi.send([`:WAV:STAR ${from / width + 1}`, `:WAV:STOP ${last}`], signal);
      return scpi.block(':WAV:DATA?', signal);
    });
    return {
      codes: isDho ? codesIn(block, Uint16Array, count) : codesIn(block, Uint8Array, count),
      gain: yIncrement,
      // Unlike Keysight's, the origin is in codes.
      bias: -(yOrigin + yReference) * yIncrement,
      rails: isDho ? [0x0100, 0xff00] : [0, 255],
      ...times,
    };
  },
};
