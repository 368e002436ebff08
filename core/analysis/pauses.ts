// The Type A pause (ISO/IEC 14443-2, 8.1.2).
import { type BitRate, etuOf } from '../iso14443/constants.ts';
import type { Burst } from '../iso14443/demodulate/ticks.ts';
import { averageAlike, measureEach, type Shape } from '../signal/alike.ts';
import { centreOfEdge, crossing, setbacks } from '../signal/crossings.ts';
import { extremeOf, peakOf } from '../signal/statistics.ts';
import { indexAt, timeAt } from '../signal/waveform.ts';
import { CLEAR, COVERAGE, type Edge, LEAST_NOISE, Ruler, type Stretch } from './edge.ts';
import type { Measured } from './quantities.ts';

/** In etu around the fall. The next pause may fall one etu later. */
const WINDOW = { before: 0.2, after: 0.85 };
/** Carrier periods that the record must go on after the rise, to show an overshoot. */
const LEAST_TAIL = 8;

/** The levels at which a pause is timed, as shares of the unmodulated one. Only 106 kbit/s has a middle one. */
export function thresholdsOf(bitRate: BitRate, residual: number): { low: number; middle?: number; high: number } {
  if (bitRate === 106) return { low: 0.05, middle: 0.6, high: 0.9 };
  return { low: residual + 0.1 * (1 - residual), high: residual + 0.9 * (1 - residual) };
}

/** The longest time from a local maximum of the fall back to when the envelope last had that level. */
function reboundIn(values: Float32Array, from: number, to: number, floor: number, margin: number): [number, number] {
  return setbacks(values, from, to, -1, margin)
    .filter((peak) => values[peak]! > floor)
    .map((peak): [number, number] => [crossing(values, peak - 1, 0, values[peak]!, 1) || 0, peak])
    .reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a), [from, from]);
}

function measurePause(
  shape: Shape,
  stretch: Stretch,
  { bitRate, level }: Burst,
  width: number,
): Omit<Edge, 'time'> | undefined {
  const { values, anchor } = shape;
  const ruler = new Ruler(shape, stretch);
  const [last, cycle] = [values.length - 1, ruler.cycle];
  const bottom = peakOf(values, anchor, anchor + width + 1, -1, bitRate === 106 ? cycle : 1);
  const residual = Math.max(0, bottom.value / level);
  const { low, middle, high } = thresholdsOf(bitRate, residual);
  const margin = CLEAR * ruler.noise + LEAST_NOISE * level;

  const halfUp = crossing(
    values,
    Math.max(bottom.index, anchor + width - 2 * cycle),
    last,
    (level + bottom.value) / 2,
    1,
  );
  const lowUp = crossing(values, Number.isNaN(halfUp) ? anchor + width + cycle : halfUp, anchor, low * level, -1);
  const highUp = crossing(values, bottom.index, last, high * level, 1);
  // t2 starts where the envelope goes below the threshold for good. Noise on the threshold does not end it.
  const lastAbove = crossing(values, lowUp - 1, 0, low * level + margin / 2, 1);
  const lowDown = crossing(values, lastAbove, lowUp, low * level, -1);
  const highDown = crossing(values, anchor + 1, 0, high * level, 1);
  if (shape.partial && !(highDown >= 0 && highUp + LEAST_TAIL * cycle < last)) return undefined;

  const missing = Number.isNaN(lowUp) ? 'the pause does not go below 5 %' : 'the field does not recover between pauses';
  const [t1, t2, t3] = [
    ruler.span(highDown, lowUp, missing),
    ruler.span(lowDown, lowUp, missing),
    ruler.span(lowUp, highUp, missing),
  ];
  const t4 = middle && ruler.span(lowUp, crossing(values, lowUp, last, middle * level, 1), missing);
  const share = (value: number, index: number): Omit<Measured, 'quantity'> => ({
    value: Math.max(0, value),
    ...ruler.place(index, index),
    resolution: (COVERAGE * ruler.noise) / level,
  });
  const peak = peakOf(values, bottom.index, last, 1, cycle);
  const measured: Measured[] = [
    { quantity: 'pcd.t1', ...t1 },
    { quantity: 'pcd.t2', ...t2 },
    { quantity: 'pcd.t3', ...t3 },
    { quantity: 'pcd.a', ...share(residual, bottom.index) },
    { quantity: 'pcd.overshoot', ...share(peak.value / level - 1, peak.index) },
  ];
  if (t4) {
    const settled = crossing(values, bottom.index, last, level - margin / 2, 1);
    const dips = setbacks(values, highUp, last, 1, margin);
    const dip = dips.reduce((a, b) => (values[b]! < values[a]! ? b : a), Math.ceil(settled || peak.index));
    const [from, to] = reboundIn(values, highDown || 0, lowUp || bottom.index, low * level, margin);
    const skew = t3.value - (t1.value - t2.value);
    measured.push(
      { quantity: 'pcd.t4', ...t4 },
      { quantity: 'pcd.undershoot', ...share(dips.length > 0 ? 1 - values[dip]! / level : 0, dip) },
      {
        quantity: 'pcd.rebound',
        value: (to - from) * stretch.sampleInterval,
        ...ruler.place(from, to),
        resolution: stretch.sampleInterval,
      },
      { quantity: 'pcd.edgeSkew', ...t3, value: skew, resolution: Math.hypot(t2.resolution ?? 0, t3.resolution ?? 0) },
    );
  }
  const context = { type: 'A', bitRate, t1: t1.value, t3: t3.value, t4: t4 ? t4.value : 0, depth: 1 - residual };
  return { kind: 'pause', bitRate, level, low: residual, measured: measured.map((each) => ({ ...each, context })) };
}

export function pausesOf(stretch: Stretch, burst: Burst): Edge[] {
  const { samples, sampleInterval, noise } = stretch;
  const lows = burst.lows.filter(({ start, end }) => Number.isFinite(end - start));
  const [first] = lows;
  if (!first || !(burst.level > 0)) return [];
  const etu = etuOf(burst.bitRate) / sampleInterval;
  const bottom = samples[extremeOf(samples, indexAt(stretch, first.start), indexAt(stretch, first.end), -1)]!;
  const reach = Math.min(etu / 10, etuOf(848) / 6 / sampleInterval);
  const falls = lows.map(({ start }) => centreOfEdge(samples, indexAt(stretch, start), reach, burst.level, bottom));
  const window = { before: WINDOW.before * etu, after: WINDOW.after * etu };
  const shapes = averageAlike(samples, falls, window, Math.max(noise, LEAST_NOISE * burst.level));
  const widths = new Map(shapes.map((shape, n) => [shape, indexAt(stretch, lows[n]!.end) - falls[n]!]));
  return measureEach(shapes, (shape) => measurePause(shape, stretch, burst, widths.get(shape)!)).flatMap((pause, n) =>
    pause ? [{ ...pause, time: timeAt(stretch, falls[n]!) }] : [],
  );
}
