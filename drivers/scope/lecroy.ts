import { InstrumentError } from '../../core/errors.ts';
import type { Scpi } from '../visa/scpi.ts';
import { codesIn, type Dialect, eventStatusErrors, stepAbove } from './dialect.ts';

export const DESCRIPTOR_BYTES = 346;
const INR = { newWaveform: 0x0001, ready: 0x2000 };

/** The WAVEDESC block, which Siglent has taken over too. */
export async function descriptorOf(scpi: Scpi, query: string, signal: AbortSignal): Promise<Buffer> {
  const block = await scpi.block(query, signal);
  if (block.length >= DESCRIPTOR_BYTES && block.toString('latin1', 0, 8) === 'WAVEDESC') return block;
  throw new InstrumentError('The oscilloscope sent no description of its record.');
}

const sourceName = (source: number | 'external'): string => (source === 'external' ? 'EX' : `C${source}`);

/** What the older Siglent models share with it. */
export const LECROY_STYLE: Omit<Dialect, 'models' | 'divisions' | 'prepare' | 'timeBase' | 'download'> = {
  errorQueue: eventStatusErrors,
  channel: (n, volts) => [`C${n}:TRA ON`, `BWL C${n},OFF`, `C${n}:VDIV ${volts}`, `C${n}:OFST 0`],
  scaleQuery: (n) => `C${n}:VDIV?`,
  trigger: (source, volts) => [
    `TRSE EDGE,SR,${sourceName(source)},HT,OFF`,
    `${sourceName(source)}:TRSL POS`,
    `${sourceName(source)}:TRLV ${volts}`,
  ],
  // Reading the register clears it, so its bits are gathered here.
  async arm(scpi, signal) {
    await scpi.query('INR?', signal);
    await scpi.send(['TRMD SINGLE'], signal);
    let bits = 0;
    return async () => {
      bits |= await scpi.number('INR?', signal);
      if (bits & INR.newWaveform) return 'done';
      return bits & INR.ready ? 'armed' : 'arming';
    };
  },
  force: 'FRTR',
};

export const lecroy: Dialect = {
  ...LECROY_STYLE,
  models: /^(teledyne )?lecroy/i,
  divisions: () => ({ across: 10, up: 8 }),
  prepare: ['CHDR OFF', 'TRMD STOP', 'SEQ OFF', 'CFMT DEF9,WORD,BIN', 'CORD LO', 'WFSU SP,0,NP,0,FP,0,SN,0'],
  timeBase: (seconds, points) => [`TDIV ${seconds}`, 'TRDL 0', `MSIZ ${stepAbove(Math.max(500, 2.5 * points))}`],
  async download(scpi, channel, signal) {
    const descriptor = await descriptorOf(scpi, `C${channel}:WF? DESC`, signal);
    return {
      codes: codesIn(await scpi.block(`C${channel}:WF? DAT1`, signal), Int16Array, descriptor.readInt32LE(116)),
      gain: descriptor.readFloatLE(156),
      bias: -descriptor.readFloatLE(160),
      rails: [-0x7f00, 0x7f00],
      sampleInterval: descriptor.readFloatLE(176),
      startTime: descriptor.readDoubleLE(180),
    };
  },
};
