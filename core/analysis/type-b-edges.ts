// Type B modulation (ISO/IEC 14443-2, 9.1.2). The standard calls the high level a and the low level b.
import { etuOf, periods } from '../iso14443/constants.ts';
import type { Burst } from '../iso14443/demodulate/ticks.ts';
import { averageAlike, measureEach, type Shape } from '../signal/alike.ts';
import { centreOfEdge, crossing, setbacks } from '../signal/crossings.ts';
import { meanOf, peakOf } from '../signal/statistics.ts';
import { indexAt, timeAt } from '../signal/waveform.ts';
import { CLEAR, COVERAGE, type Edge, LEAST_NOISE, Ruler, type Stretch } from './edge.ts';
import type { Measured } from './quantities.ts';

/** In etu around the edge. The next may come one etu later. */
const WINDOW = { before: 0.4, after: 0.65 };
/** Carrier periods that the record must go on after the edge, to show an overshoot. */
const LEAST_TAIL = 8;
/** Carrier periods over which the demodulator takes the high level. */
const HIGH_LEVEL_PERIODS = 64;

const EDGES = {
  fall: { trend: -1, at: 'start', time: 'pcd.tf', excess: 'pcd.hf' },
  rise: { trend: 1, at: 'end', time: 'pcd.tr', excess: 'pcd.hr' },
} as const;

/** The level in the settled part of the longest low. */
function lowLevelOf(stretch: Stretch, { lows }: Burst): { value: number; from: number; to: number } {
  const [from, to] = lows
    .map(
      ({ start, end }) =>
        [Math.max(0, indexAt(stretch, start)), Math.min(stretch.samples.length, indexAt(stretch, end))] as const,
    )
    .reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
  const settled = { from: from + 0.45 * (to - from), to: from + 0.85 * (to - from) };
  return { value: meanOf(stretch.samples, settled.from, settled.to), ...settled };
}

function measureEdge(
  shape: Shape,
  stretch: Stretch,
  kind: keyof typeof EDGES,
  burst: Burst,
  b: number,
): Measured[] | undefined {
  const { trend, time, excess } = EDGES[kind];
  const { values, anchor } = shape;
  const ruler = new Ruler(shape, stretch);
  const swing = burst.level - b;
  const levelAt = (share: number): number => (burst.level + b) / 2 + trend * (share - 0.5) * swing;
  const last = values.length - 1;
  // From outside inwards, an edge that turns back would be timed by its last part only.
  const begins = crossing(values, anchor, 0, levelAt(0.1), trend === 1 ? -1 : 1);
  const ends = crossing(values, Number.isNaN(begins) ? anchor : begins, last, levelAt(0.9), trend);
  if (shape.partial && !(begins >= 0 && ends + LEAST_TAIL * ruler.cycle < last)) return undefined;

  const duration = ruler.span(begins, ends, 'the edge does not settle within one bit');
  const peak = peakOf(values, anchor, last, trend, ruler.cycle);
  const margin = CLEAR * ruler.noise + LEAST_NOISE * swing;
  const reversals = setbacks(values, begins || 0, ends || last, trend, margin).length;
  const context = { type: 'B', bitRate: burst.bitRate, edgeTime: duration.value };
  return [
    { quantity: time, ...duration, context },
    {
      quantity: excess,
      value: Math.max(0, (trend * (peak.value - levelAt(1))) / swing),
      ...ruler.place(peak.index, peak.index),
      resolution: (COVERAGE * ruler.noise) / swing,
      context,
    },
    { quantity: 'pcd.reversals', value: reversals, start: duration.start, end: duration.end, context },
  ];
}

export function typeBEdgesOf(stretch: Stretch, burst: Burst): { edges: Edge[]; measured: Measured[] } {
  const { samples, sampleInterval, noise } = stretch;
  const { level: a, bitRate, lows } = burst;
  const { value: b, from, to } = lowLevelOf(stretch, burst);
  if (!(a > b)) return { edges: [], measured: [] };
  const etu = etuOf(bitRate) / sampleInterval;
  const cycle = periods(1) / sampleInterval;

  function edgesOf(kind: keyof typeof EDGES): Edge[] {
    const [before, after] = kind === 'fall' ? [a, b] : [b, a];
    const places = lows
      .map((low) => indexAt(stretch, low[EDGES[kind].at]))
      .filter(Number.isFinite)
      .map((near) => centreOfEdge(samples, near, 4 * cycle, before, after));
    const window = { before: WINDOW.before * etu, after: WINDOW.after * etu };
    const shapes = averageAlike(samples, places, window, Math.max(noise, LEAST_NOISE * (a - b)));
    return measureEach(shapes, (shape) => measureEdge(shape, stretch, kind, burst, b)).flatMap((measured, n) =>
      measured ? [{ kind, bitRate, time: timeAt(stretch, places[n]!), level: a, low: b / a, measured }] : [],
    );
  }

  const edges = [...edgesOf('fall'), ...edgesOf('rise')].sort((x, y) => x.time - y.time);
  const context = { type: 'B', bitRate };
  const averagedCycles = Math.max(1, Math.min(HIGH_LEVEL_PERIODS, (to - from) / cycle));
  const index: Measured = {
    quantity: 'pcd.m',
    value: (a - b) / (a + b),
    start: timeAt(stretch, from),
    end: timeAt(stretch, to),
    resolution: (COVERAGE * noise * Math.sqrt(2 / averagedCycles)) / (a + b),
    context,
  };
  const skews = edges.flatMap((rise, n): Measured[] => {
    const fall = edges[n - 1];
    if (rise.kind !== 'rise' || fall?.kind !== 'fall') return [];
    const [tf, tr] = [fall.measured[0]!, rise.measured[0]!];
    const resolution = Math.hypot(tf.resolution ?? 0, tr.resolution ?? 0);
    return [
      { quantity: 'pcd.edgeSkew', value: tr.value - tf.value, start: fall.time, end: rise.time, resolution, context },
    ];
  });
  return { edges, measured: [index, ...skews] };
}
