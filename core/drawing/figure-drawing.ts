// A Figure on paper, in points.
import type { Axis, Figure, Series } from '../figure.ts';
import { type DisplayScale, displayScale, formatNumber } from '../units.ts';
import { circle, type Drawing, label, type Point, polyline, rectangle, type Shape } from './drawing.ts';
import { toneOf } from './fixture-views.ts';

const TEXT = 6.5;
const MARGIN = { left: 28, right: 8, top: 14, bottom: 24 };

export function scaleOf({ unit, range: [from, to] }: Axis): DisplayScale {
  return displayScale(unit, Math.max(Math.abs(from), Math.abs(to)));
}

export function axisTitle(axis: Axis): string {
  const { symbol } = scaleOf(axis);
  return symbol ? `${axis.label} (${symbol})` : axis.label;
}

/** Round values, at steps of 1, 2 or 5. */
function ticksOf({ range: [from, to] }: Axis): number[] {
  const rough = (to - from) / 7;
  if (!(rough > 0 && Number.isFinite(rough))) return [];
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= rough) ?? 10);
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}

function seriesShapes({ style }: Series, points: Point[]): Shape[] {
  if (points.length === 0) return [];
  if (style === 'points') return points.map((point) => circle(point, 1.6, { fill: 'accent' }));
  if (style === 'limit') return [polyline(points, { stroke: 'fail', width: 0.7, dashed: true })];
  return [polyline(points, style === 'faint' ? { stroke: 'rule', width: 0.3 } : { stroke: 'accent', width: 0.8 })];
}

export function figureDrawing(figure: Figure, width: number, height: number): Drawing {
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const share = ({ range: [from, to] }: Axis, value: number): number =>
    Math.min(1, Math.max(0, (value - from) / (to - from || 1)));
  const x = (value: number): number => left + share(figure.x, value) * (right - left);
  const y = (value: number): number => bottom - share(figure.y, value) * (bottom - top);
  const tickText = (axis: Axis, value: number): string => formatNumber(value * scaleOf(axis).factor);
  const [xTicks, yTicks] = [ticksOf(figure.x), ticksOf(figure.y)];
  const gridLines = [
    ...xTicks.map((tick) => `M${x(tick).toFixed(2)} ${top}V${bottom}`),
    ...yTicks.map((tick) => `M${left} ${y(tick).toFixed(2)}H${right}`),
  ];

  const shapes: Shape[] = [
    ...(figure.mask ?? []).map(({ x0, x1, y0, y1 }) => rectangle([x(x0), y(y0)], [x(x1), y(y1)], { fill: 'mask' })),
    { kind: 'path', d: gridLines.join(''), stroke: 'rule', width: 0.25 },
    ...xTicks.map((tick) => label([x(tick), bottom + 6], tickText(figure.x, tick), TEXT, { tone: 'muted' })),
    ...yTicks.map((tick) =>
      label([left - 3, y(tick)], tickText(figure.y, tick), TEXT, { tone: 'muted', anchor: 'end' }),
    ),
    ...(figure.levels ?? []).flatMap((level) => [
      polyline(
        [
          [left, y(level.y)],
          [right, y(level.y)],
        ],
        { stroke: 'muted', width: 0.3, dashed: true },
      ),
      label([left + 2, y(level.y) - 3.5], level.label, 5.5, { tone: 'muted', anchor: 'start' }),
    ]),
    ...figure.series.flatMap((series) => {
      const points = series.x.map((value, index): Point => [x(value), y(series.y[index] ?? Number.NaN)]);
      return seriesShapes(
        series,
        points.filter((point) => point.every(Number.isFinite)),
      );
    }),
    ...(figure.spans ?? []).flatMap((span) => {
      const tone = span.verdict && span.verdict !== 'pass' ? toneOf(span.verdict) : 'ink';
      const [from, to, level] = [x(span.x0), x(span.x1), y(span.y)];
      const narrow = to - from < span.label.length * TEXT * 0.5 && to < right - span.label.length * TEXT * 0.55;
      return [
        ...[from, to].map((end) =>
          polyline(
            [
              [end, level - 2],
              [end, level + 2],
            ],
            { stroke: tone },
          ),
        ),
        polyline(
          [
            [from, level],
            [to, level],
          ],
          { stroke: tone },
        ),
        narrow
          ? label([to + 2, level], span.label, TEXT, { tone, anchor: 'start' })
          : label([(from + to) / 2, level - 4.5], span.label, TEXT, { tone }),
      ];
    }),
    rectangle([left, top], [right, bottom], { stroke: 'muted', width: 0.4 }),
    label([left, top - 6], axisTitle(figure.y), TEXT, { tone: 'muted', anchor: 'start' }),
    label([(left + right) / 2, bottom + 16], axisTitle(figure.x), TEXT, { tone: 'muted' }),
  ];
  return { title: figure.title, box: { x: 0, y: 0, width, height }, shapes };
}
