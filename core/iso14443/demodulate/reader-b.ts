// Type B from the reader: NRZ-L on shallow amplitude modulation (ISO/IEC 14443-2, 9.1).
import { meanOf } from '../../signal/statistics.ts';
import { BIT_RATES } from '../constants.ts';
import type { Interval } from '../line-code.ts';
import { readCharacters, SOF_LOW } from './characters.ts';
import { Slicer } from './slicer.ts';
import { etuTicks, type Reception } from './ticks.ts';

/** An SOF is low at least from here to there, in ticks after it was noticed. */
const SETTLED_LOW = [48, 112] as const;

/** As a share of the high level. Deeper lows with no right CRC are some other code's pauses. */
const DEEPEST_PLAUSIBLE = 0.35;

/** Reads a frame whose SOF falls from `high` soon after `from`. */
export function readReaderB(ticks: Float32Array, from: number, high: number): Reception | undefined {
  const until = from + SETTLED_LOW[0] + 16;
  const low = meanOf(ticks, from + 16 + SETTLED_LOW[0], from + 16 + SETTLED_LOW[1]);
  if (!(low < high)) return undefined;
  const sof = new Slicer(ticks, from, { high, low, smoothing: 16, follow: true }).nextLow(until, SOF_LOW.most * 128);
  const bitRate = sof && BIT_RATES.find((rate) => sof.end - sof.start >= SOF_LOW.least * etuTicks(rate));
  if (!bitRate || sof.end === Infinity) return undefined;

  const etu = etuTicks(bitRate);
  const slicer = new Slicer(ticks, from - etu / 8, { high, low, smoothing: etu / 4, follow: true });
  const lows: Interval[] = [];
  const nextLow = (before: number, longest: number): Interval | undefined => {
    const next = slicer.nextLow(before, longest);
    if (next) lows.push(next);
    return next;
  };
  const read = readCharacters(nextLow, etu, until, ticks.length);
  if (!read || (!read.certain && low < DEEPEST_PLAUSIBLE * high)) return undefined;
  const own = lows.filter(({ start }) => start < read.end);
  return { ...read, start: read.framing.sof.start, direction: 'pcd', type: 'B', bitRate, lows: own };
}
