import { Text } from '@mantine/core';
import type { Annotations, Data, Layout, Shape } from 'plotly.js';
import { type ReactNode, useMemo } from 'react';
import type { Tone } from '../../core/drawing/drawing.ts';
import { axisTitle, scaleOf } from '../../core/drawing/figure-drawing.ts';
import { toneOf } from '../../core/drawing/fixture-views.ts';
import type { Figure, Series } from '../../core/figure.ts';
import { useTones } from '../shell/theme.ts';
import { axisStyle, layoutStyle, Plot, plotText } from './plot.tsx';

/** Of the plot's width. A band is named where its name fits. */
const SHARE_PER_LETTER = 0.0065;

export function plotOf(
  figure: Figure,
  tones: Record<Tone, string>,
  lineWidth = 2,
): { data: Data[]; layout: Partial<Layout> } {
  const x = (value: number): number => value * scaleOf(figure.x).factor;
  const y = (value: number): number => value * scaleOf(figure.y).factor;
  const styles: Record<Series['style'], object> = {
    line: { mode: 'lines', line: { color: tones.accent, width: lineWidth } },
    faint: { mode: 'lines', line: { color: tones.rule, width: 1 }, hoverinfo: 'skip' },
    points: { mode: 'markers', marker: { color: tones.accent, size: 7 } },
    limit: { mode: 'lines', line: { color: tones.fail, width: 1.5, dash: 'dash' } },
  };
  const { mask = [], levels = [], spans = [], bands = [] } = figure;
  const [from, to] = figure.x.range;
  const { ticks } = figure.y;
  const spanColour = ({ verdict }: (typeof spans)[number]): string =>
    tones[verdict && verdict !== 'pass' ? toneOf(verdict) : 'ink'];

  const shapes: Partial<Shape>[] = [
    ...bands.map(
      (band): Partial<Shape> => ({
        type: 'rect',
        x0: x(band.x0),
        x1: x(band.x1),
        y0: band.y0,
        y1: band.y1,
        fillcolor: tones.plate,
        line: { color: tones[band.tone], width: 1 },
      }),
    ),
    ...mask.map(
      (zone): Partial<Shape> => ({
        type: 'rect',
        layer: 'below',
        x0: x(zone.x0),
        x1: x(zone.x1),
        y0: y(zone.y0),
        y1: y(zone.y1),
        fillcolor: tones.mask,
        line: { width: 0 },
      }),
    ),
    ...levels.map(
      (level): Partial<Shape> => ({
        type: 'line',
        xref: 'paper',
        x0: 0,
        x1: 1,
        y0: y(level.y),
        y1: y(level.y),
        line: { color: tones.muted, width: 0.6, dash: 'dot' },
      }),
    ),
  ];
  const annotations: Partial<Annotations>[] = [
    ...bands.flatMap((band): Partial<Annotations>[] => {
      const [left, right] = [Math.max(from, band.x0), Math.min(to, band.x1)];
      if (!band.label || right - left < SHARE_PER_LETTER * (band.label.length + 0.5) * (to - from)) return [];
      const place = { x: x((left + right) / 2), y: (band.y0 + band.y1) / 2 };
      return [{ text: plotText(band.label), ...place, showarrow: false, font: { color: tones[band.tone] } }];
    }),
    ...levels.map(
      (level): Partial<Annotations> => ({
        text: plotText(level.label),
        xref: 'paper',
        x: 0,
        y: y(level.y),
        xanchor: 'left',
        yanchor: 'bottom',
        showarrow: false,
        font: { size: 10 },
      }),
    ),
    ...spans.map((span): Partial<Annotations> => {
      const isNarrow = (span.x1 - span.x0) / (figure.x.range[1] - figure.x.range[0]) < 0.12;
      const place = isNarrow
        ? ({ x: x(span.x1), xanchor: 'left', xshift: 3 } as const)
        : ({ x: x((span.x0 + span.x1) / 2), yanchor: 'bottom' } as const);
      return {
        text: plotText(span.label),
        y: y(span.y),
        ...place,
        showarrow: false,
        font: { color: spanColour(span), size: 12 },
      };
    }),
  ];
  const data: Data[] = [
    ...figure.series.map(
      (series): Data => ({
        type: 'scatter',
        name: plotText(series.name),
        x: series.x.map(x),
        y: series.y.map(y),
        ...styles[series.style],
      }),
    ),
    ...spans.map(
      (span): Data => ({
        type: 'scatter',
        mode: 'lines+markers',
        x: [x(span.x0), x(span.x1)],
        y: [y(span.y), y(span.y)],
        hoverinfo: 'skip',
        line: { color: spanColour(span), width: 1.2 },
        marker: { symbol: 'line-ns-open', size: 9, color: spanColour(span) },
      }),
    ),
  ];
  const xaxis = { ...axisStyle(tones, axisTitle(figure.x)), range: figure.x.range.map(x) };
  const yaxis = { ...axisStyle(tones, axisTitle(figure.y)), range: figure.y.range.map(y) };
  const named = ticks && {
    tickvals: ticks.map(({ value }) => value),
    ticktext: ticks.map(({ label }) => plotText(label)),
    showgrid: false,
  };
  return { data, layout: { ...layoutStyle(tones), xaxis, yaxis: { ...yaxis, ...named }, shapes, annotations } };
}

/** Fills its parent. */
export function FigurePlot({ figure }: { figure: Figure }): ReactNode {
  const tones = useTones();
  const plot = useMemo(() => plotOf(figure, tones), [figure, tones]);
  return (
    <div className="column" style={{ gap: 0, height: '100%' }}>
      <Text size="xs" c="dimmed">
        {figure.title}
      </Text>
      <div className="grow">
        <Plot label={figure.title} {...plot} />
      </div>
    </div>
  );
}
