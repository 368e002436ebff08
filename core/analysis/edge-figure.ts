// A pause or an edge, drawn with its limit mask and the times that were measured on it.
import type { Figure, MaskZone, Span } from '../figure.ts';
import { periods } from '../iso14443/constants.ts';
import { judge, worseOf } from '../judging/judge.ts';
import { type Limit, limitFor } from '../judging/limit.ts';
import type { JudgedMeasurement } from '../judging/measurement.ts';
import { indexAt, timeAt, type Waveform } from '../signal/waveform.ts';
import type { Analysis } from './analysis.ts';
import type { Edge } from './edge.ts';
import { thresholdsOf } from './pauses.ts';
import { measurementsOf, type Quantity } from './quantities.ts';

const TITLES = { pause: 'Type A pause', fall: 'Type B falling edge', rise: 'Type B rising edge' };
const MOST_POINTS = 600;
const PAUSE_TOP = 1.35;

/** One edge's values with their limits. Its times count from the edge's own. */
class Annotator {
  readonly #edge: Edge;
  readonly #limits: readonly Limit[];

  constructor(edge: Edge, limits: readonly Limit[]) {
    this.#edge = edge;
    this.#limits = limits;
  }

  measured(quantity: Quantity): Edge['measured'][number] | undefined {
    return this.#edge.measured.find((each) => each.quantity === quantity);
  }

  /** NaN where there is none, so that the zone which rests on it is left out. */
  bound(quantity: Quantity, side: 'min' | 'max'): number {
    const measured = this.measured(quantity);
    return (measured && limitFor(this.#limits, quantity, measured.context)?.[side]) ?? Number.NaN;
  }

  span(quantity: Quantity, y: number): Span[] {
    const measured = this.measured(quantity);
    if (measured?.start === undefined || measured.end === undefined) return [];
    const measurements = measurementsOf([{ ...measured, doubt: this.#edge.doubt }]);
    const verdict = judge({ measurements }, this.#limits).measurements[0]?.verdict;
    return [{ label: quantity.replace('pcd.', ''), x0: measured.start, x1: measured.end, y, verdict }];
  }
}

type Marks = Required<Pick<Figure, 'mask' | 'spans' | 'levels'>> & Record<'x' | 'y', [number, number]>;

const percent = (y: number): string => `${Math.round(100 * y)} %`;

function pauseMarks(edge: Edge, notes: Annotator): Marks {
  const { low, middle, high } = thresholdsOf(edge.bitRate, edge.low);
  const scale = 106 / edge.bitRate;
  const { start = 0, end = Number.NaN } = notes.measured('pcd.t1') ?? {};
  const [from, to] = [start - periods(2 + 10 * scale), start + periods(8 + 68 * scale)];
  const [earliest, latest] = [start + notes.bound('pcd.t1', 'min'), start + notes.bound('pcd.t1', 'max')];
  const due = Math.min(latest, Math.max(earliest, end || earliest));
  return {
    x: [from, to],
    y: [0, PAUSE_TOP],
    mask: [
      { x0: from, x1: to, y0: 1 + notes.bound('pcd.overshoot', 'max'), y1: PAUSE_TOP },
      { x0: due - notes.bound('pcd.t2', 'min'), x1: due, y0: low, y1: 1 + notes.bound('pcd.overshoot', 'max') },
      { x0: latest, x1: to, y0: 0, y1: low },
      { x0: end + notes.bound('pcd.t4', 'max'), x1: to, y0: low, y1: middle ?? Number.NaN },
      { x0: end + notes.bound('pcd.t3', 'max'), x1: to, y0: middle ?? low, y1: high },
    ],
    spans: [
      ...notes.span('pcd.t1', 0.75),
      ...notes.span('pcd.t2', low + 0.14),
      ...notes.span('pcd.t3', 1.02),
      ...notes.span('pcd.t4', 0.45),
    ],
    levels: [low, middle ?? [], high].flat().map((y) => ({ label: percent(y), y })),
  };
}

function typeBMarks({ kind, bitRate, low }: Edge, notes: Annotator): Marks {
  const [time, excess] = kind === 'fall' ? (['pcd.tf', 'pcd.hf'] as const) : (['pcd.tr', 'pcd.hr'] as const);
  const at = (share: number): number => low + share * (1 - low);
  const reach = periods(Math.min(36, (0.7 * 128 * 106) / bitRate));
  const [from, to, bottom, top] = [-0.6 * reach, reach, at(-0.35), at(1.35)];
  const due = (notes.measured(time)?.start ?? Number.NaN) + notes.bound(time, 'max');
  const allowed = notes.bound(excess, 'max');
  return {
    x: [from, to],
    y: [bottom, top],
    mask:
      kind === 'fall'
        ? [
            { x0: from, x1: to, y0: bottom, y1: at(-allowed) },
            { x0: due, x1: to, y0: at(0.1), y1: top },
          ]
        : [
            { x0: from, x1: to, y0: at(1 + allowed), y1: top },
            { x0: due, x1: to, y0: bottom, y1: at(0.9) },
          ],
    spans: notes.span(time, at(0.5)),
    levels: [
      { label: 'a', y: 1 },
      { label: 'b', y: low },
    ],
  };
}

const isDrawable = ({ x0, x1, y0, y1 }: MaskZone): boolean => x1 > x0 && y1 > y0;

/** Times count from `edge.time`, and the envelope is a share of `edge.level`. */
export function edgeFigure(envelope: Waveform, edge: Edge, limits: readonly Limit[]): Figure {
  const { x, y, mask, ...marks } = (edge.kind === 'pause' ? pauseMarks : typeBMarks)(edge, new Annotator(edge, limits));
  const [first, last] = x.map((time) => Math.round(indexAt(envelope, edge.time + time))) as [number, number];
  const stride = Math.ceil((last - first + 1) / MOST_POINTS);
  const indices = Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, n) => first + n * stride).filter(
    (index) => Number.isFinite(envelope.samples[index]),
  );
  const line = {
    x: indices.map((index) => timeAt(envelope, index) - edge.time),
    y: indices.map((index) => envelope.samples[index]! / edge.level),
  };
  return {
    title: `${TITLES[edge.kind]} at ${edge.bitRate} kbit/s`,
    x: { label: 'Time', unit: 's', range: x },
    y: { label: 'Envelope', unit: 'fraction', range: [Math.min(y[0], ...line.y), Math.max(y[1], ...line.y)] },
    series: [{ name: 'Envelope', ...line, style: 'line' }],
    mask: mask.filter(isDrawable),
    ...marks,
  };
}

export function edgeNear(edges: readonly Edge[], time: number): Edge | undefined {
  const distance = (edge: Edge): number => Math.abs(edge.time - time);
  return edges.reduce<Edge | undefined>(
    (best, edge) => (best && distance(best) <= distance(edge) ? best : edge),
    undefined,
  );
}

/** For each kind of edge, the one on which the worst value was measured. */
export function worstEdgeFigures(
  { envelope, edges }: Pick<Analysis, 'envelope' | 'edges'>,
  judged: readonly JudgedMeasurement[],
  limits: readonly Limit[],
): Figure[] {
  return Object.keys(TITLES).flatMap((kind) => {
    const own = edges.filter((edge) => edge.kind === kind);
    const related = judged.filter(({ name }) => own[0]?.measured.some(({ quantity }) => quantity === name));
    const edge = edgeNear(own, (related.length > 0 ? related.reduce(worseOf).worst?.start : undefined) ?? 0);
    return envelope && edge ? [edgeFigure(envelope, edge, limits)] : [];
  });
}
