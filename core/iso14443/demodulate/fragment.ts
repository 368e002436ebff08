// A scope record often holds a few pauses or edges and no whole frame. They can be measured all the same.
import { resample } from '../../signal/resample.ts';
import { extremeOf, upperLevelOf } from '../../signal/statistics.ts';
import { BIT_RATES, type BitRate } from '../constants.ts';
import type { Interval } from '../line-code.ts';
import { areAlike, halfBitsBetween, LONGEST_PAUSE } from './reader-a.ts';
import { Slicer } from './slicer.ts';
import { type Burst, etuTicks } from './ticks.ts';

/** Ticks of context on either side of the stretch. */
const MARGIN = 64;
/** As shares of the unmodulated level. */
const SHALLOWEST_PAUSE = 0.72;
const DEEPEST_TYPE_B = 0.4;
const SHALLOWEST_TYPE_B = 0.93;
/** In ticks. A bit at 848 kbit/s is longer, half a subcarrier period shorter. */
const SHORTEST_BIT = 11.5;
/** A pause lasts about this share of an etu, at every bit rate. */
const PAUSE_ETU = 0.28;

const lengthOf = ({ start, end }: Interval): number => end - start;

function typeARate(pauses: readonly Interval[]): BitRate | undefined {
  const [first] = pauses;
  if (!first || !pauses.every((pause) => lengthOf(pause) < LONGEST_PAUSE && areAlike(first, pause))) return undefined;
  const misfit = (rate: BitRate): number => Math.abs(Math.log(lengthOf(first) / (PAUSE_ETU * etuTicks(rate))));
  const onGrid = (rate: BitRate): boolean =>
    pauses.slice(1).every((pause, n) => {
      const startsAgain = pause.start - pauses[n]!.start > 2.5 * 128;
      return startsAgain || halfBitsBetween(pauses[n]!, pause, rate);
    });
  // A square wave is a subcarrier, or another standard's code.
  const fits = (rate: BitRate): boolean => lengthOf(first) < (rate === 106 ? 0.7 : 0.46) * etuTicks(rate);
  return BIT_RATES.filter((rate) => fits(rate) && onGrid(rate)).sort((a, b) => misfit(a) - misfit(b))[0];
}

/** The slowest bit rate at which the lows are whole bits, an SOF or an EOF. Failing that, the slowest that has room. */
function typeBRate(lows: readonly Interval[]): BitRate | undefined {
  const lengths = lows.map(lengthOf).filter(Number.isFinite);
  const highs = lows.slice(1).map(({ start }, n) => start - lows[n]!.end);
  const possible = BIT_RATES.filter((rate) => [...lengths, ...highs].every((run) => run > 0.75 * etuTicks(rate)));
  const isWhole = (etu: number): boolean => (etu > 9.5 ? etu < 12.5 : Math.abs(etu - Math.round(etu)) < 0.2);
  return possible.find((rate) => lengths.every((length) => isWhole(length / etuTicks(rate)))) ?? possible[0];
}

/** The reader's modulation in a stretch that holds no frame, if that is what it is. */
export function readFragment(ticks: Float32Array, stretch: Interval, noise: number): Burst | undefined {
  const from = Math.max(0, stretch.start - MARGIN);
  const part = ticks.subarray(from, stretch.end + MARGIN);
  const level = upperLevelOf(part);
  const smooth = resample(part, 2);
  const low = smooth[extremeOf(smooth, 0, smooth.length, -1)]!;
  if (!(level - low > 8 * noise)) return undefined;

  const slicer = new Slicer(part, 0, { high: level, low, smoothing: 2 });
  const lows: Interval[] = [];
  for (let next = slicer.nextLow(Infinity, Infinity); next; next = slicer.nextLow(Infinity, Infinity)) {
    lows.push({ start: next.start < 1 ? -Infinity : from + next.start, end: from + next.end });
    if (next.end === Infinity) break;
  }
  const whole = lows.filter((each) => Number.isFinite(lengthOf(each)));
  const residual = low / level;
  const isNarrow = whole.some((each) => lengthOf(each) < SHORTEST_BIT);
  if (isNarrow || residual < DEEPEST_TYPE_B) {
    const bitRate = residual < SHALLOWEST_PAUSE ? typeARate(whole) : undefined;
    return bitRate && { start: stretch.start, end: stretch.end, type: 'A', bitRate, lows, level };
  }
  const bitRate = residual < SHALLOWEST_TYPE_B && lows.length > 0 ? typeBRate(lows) : undefined;
  return bitRate && { start: stretch.start, end: stretch.end, type: 'B', bitRate, lows, level };
}
