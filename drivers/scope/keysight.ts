import { InstrumentError } from '../../core/errors.ts';
import type { Scpi } from '../visa/scpi.ts';
import { codesIn, type Dialect } from './dialect.ts';

const RUNNING = 8;

export interface Preamble {
  points: number;
  sampleInterval: number;
  startTime: number;
  yIncrement: number;
  yOrigin: number;
  yReference: number;
}

/** The ten fields that Rigol has taken over too. */
export async function preambleOf(scpi: Scpi, signal: AbortSignal): Promise<Preamble> {
  let fields = await scpi.numbers(':WAV:PRE?', signal);
  // A DSO-X 2022A sometimes answers with a lone +0.
  if (fields.length < 10) fields = await scpi.numbers(':WAV:PRE?', signal);
  if (fields.length < 10) throw new InstrumentError('The oscilloscope sent no description of its record.');
  const [, , points = 0, , interval = 0, xOrigin = 0, xReference = 0, yIncrement = 0, yOrigin = 0, yReference = 0] =
    fields;
  return {
    points,
    sampleInterval: interval,
    startTime: xOrigin - xReference * interval,
    yIncrement,
    yOrigin,
    yReference,
  };
}

export const keysight: Dialect = {
  models: /^(keysight|agilent)[^,]*,\s*(E?DU|[DM]SO)-?X/i,
  divisions: () => ({ across: 10, up: 8 }),
  prepare: [
    ':STOP',
    ':TIM:MODE MAIN',
    ':ACQ:TYPE NORM',
    ':ACQ:MODE RTIM',
    ':WAV:FORM WORD',
    ':WAV:UNS 1',
    ':WAV:BYT LSBF',
  ],
  timeBase: (seconds) => [`:TIM:SCAL ${seconds}`, ':TIM:REF CENT', ':TIM:POS 0'],
  channel: (n, volts) => [`:CHAN${n}:DISP 1`, `:CHAN${n}:BWL 0`, `:CHAN${n}:SCAL ${volts}`, `:CHAN${n}:OFFS 0`],
  scaleQuery: (n) => `:CHAN${n}:SCAL?`,
  trigger: (source, volts) => [
    ':TRIG:MODE EDGE',
    `:TRIG:EDGE:SOUR ${source === 'external' ? 'EXT' : `CHAN${source}`}`,
    ':TRIG:EDGE:SLOP POS',
    `:TRIG:EDGE:LEV ${volts}`,
  ],
  async arm(scpi, signal) {
    // Reading the arm event register clears it.
    await scpi.query(':AER?', signal);
    await scpi.send([':SING'], signal);
    let armed = false;
    return async () => {
      armed ||= (await scpi.number(':AER?', signal)) === 1;
      if (!armed) return 'arming';
      return (await scpi.number(':OPER:COND?', signal)) & RUNNING ? 'armed' : 'done';
    };
  },
  force: ':TRIG:FORC',
  async download(scpi, channel, signal) {
    await scpi.send([`:WAV:SOUR CHAN${channel}`, ':WAV:POIN:MODE RAW', ':WAV:POIN MAX'], signal);
    const { points, yIncrement, yOrigin, yReference, ...times } = await preambleOf(scpi, signal);
    const codes = codesIn(await scpi.block(':WAV:DATA?', signal), Uint16Array, points);
    // 0 marks a hole, 0x0100 clipping below and 0xFF00 clipping above.
    return { codes, gain: yIncrement, bias: yOrigin - yReference * yIncrement, rails: [0x0100, 0xff00], ...times };
  },
};
