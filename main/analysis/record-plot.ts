// Any stretch of a record as a figure: signal, envelope and, close up, the limit mask of the edge in view.
import type { Analysis } from '../../core/analysis/analysis.ts';
import type { Edge } from '../../core/analysis/edge.ts';
import { edgeFigure, edgeNear } from '../../core/analysis/edge-figure.ts';
import type { Figure, Series } from '../../core/figure.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { type Thinned, Thinner } from '../../core/signal/thinning.ts';
import type { Waveform } from '../../core/signal/waveform.ts';

export interface PlotRequest {
  range: [from: number, to: number];
  showCarrier: boolean;
}

const COLUMNS = 1600;
/** Of the view's width, drawn beyond either side so that a drag has something to show. */
const OVERHANG = 0.3;
/** The mask shows once its edge fills this share of the view. */
const LEAST_SHARE_FOR_MASK = 0.25;
const MOST_DOTS = 250;

/** An edge's figure in the record's own time and units. */
function placed(
  figure: Figure,
  { time, level }: Edge,
): Pick<Figure, 'mask' | 'spans' | 'levels'> & Record<'x' | 'y', [number, number]> {
  const [[from, to], [bottom, top]] = [figure.x.range, figure.y.range];
  return {
    x: [time + from, time + to],
    y: [level * bottom, level * top],
    mask: figure.mask?.map(({ x0, x1, y0, y1 }) => ({ x0: time + x0, x1: time + x1, y0: level * y0, y1: level * y1 })),
    spans: figure.spans?.map((span) => ({ ...span, x0: time + span.x0, x1: time + span.x1, y: level * span.y })),
    levels: figure.levels?.map(({ label, y }) => ({ label, y: level * y })),
  };
}

function extentOf(series: readonly Series[], [from, to]: PlotRequest['range']): [number, number] {
  const values = series.flatMap(({ x, y }) =>
    y.filter((value, n) => x[n]! >= from && x[n]! <= to && Number.isFinite(value)),
  );
  if (values.length === 0) return [-1, 1];
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  const room = 0.08 * (greatest - least || Math.abs(greatest) || 1);
  return [least - room, greatest + room];
}

export class RecordPlot {
  readonly #analysis: Analysis;
  readonly #unit: 'V' | 'A';
  readonly #signal?: Thinner;
  readonly #envelope?: Thinner;

  constructor(waveform: Waveform, analysis: Analysis) {
    const { kind, envelope } = analysis;
    this.#analysis = analysis;
    this.#unit = waveform.name.endsWith(' current') ? 'A' : 'V';
    this.#signal = kind === 'carrier' || !envelope ? new Thinner(waveform) : undefined;
    this.#envelope = envelope && new Thinner(envelope);
  }

  /** The pause or edge nearest to a time, with its marks. */
  marksNear(time: number, limits: readonly Limit[]): ReturnType<typeof placed> | undefined {
    const { edges, envelope } = this.#analysis;
    const edge = edgeNear(edges, time);
    return edge && envelope && placed(edgeFigure(envelope, edge, limits), edge);
  }

  figure({ range, showCarrier }: PlotRequest, limits: readonly Limit[]): Figure {
    const [from, to] = range;
    const seriesOf = (name: string, style: Series['style'], thinner?: Thinner): Series[] => {
      if (!thinner) return [];
      const { x, y, whole }: Thinned = thinner.between(
        from - OVERHANG * (to - from),
        to + OVERHANG * (to - from),
        COLUMNS,
      );
      const isSampled = thinner === (this.#signal ?? this.#envelope) && whole && x.length <= MOST_DOTS;
      return [{ name, x, y, style }, ...(isSampled ? [{ name: 'Samples', x, y, style: 'points' } as const] : [])];
    };
    const series = this.#envelope
      ? [
          ...(showCarrier ? seriesOf('Carrier', 'faint', this.#signal) : []),
          ...seriesOf('Envelope', 'line', this.#envelope),
        ]
      : seriesOf('Signal', 'line', this.#signal);

    const near = this.marksNear((from + to) / 2, limits);
    const inView = near ? Math.min(to, near.x[1]) - Math.max(from, near.x[0]) : 0;
    const fills = near && inView > LEAST_SHARE_FOR_MASK * Math.max(to - from, near.x[1] - near.x[0]);
    const { x: _, y = extentOf(series, range), ...marks } = fills ? near : { x: undefined, y: undefined };
    return {
      title: 'Waveform',
      x: { label: 'Time', unit: 's', range },
      y: { label: 'Amplitude', unit: this.#unit, range: y },
      series,
      ...marks,
    };
  }
}
