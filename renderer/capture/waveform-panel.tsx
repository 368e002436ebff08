import { ActionIcon, Button, Checkbox, Group, Text, Tooltip } from '@mantine/core';
import { IconArrowLeft, IconArrowRight, IconArrowsHorizontal, IconZoomIn, IconZoomOut } from '@tabler/icons-react';
import type { Annotations, Config, Layout, PlotRelayoutEvent, Shape } from 'plotly.js';
import { type ReactNode, useMemo, useState } from 'react';
import type { AnalysisReport } from '../../core/analysis/report.ts';
import type { Tone } from '../../core/drawing/drawing.ts';
import { scaleOf } from '../../core/drawing/figure-drawing.ts';
import type { Figure } from '../../core/figure.ts';
import { counted, formatValue } from '../../core/units.ts';
import { useQuery } from '../api/hooks.ts';
import { plotOf } from '../parts/figure-plot.tsx';
import { Panel } from '../parts/panel.tsx';
import { Plot, plotText } from '../parts/plot.tsx';
import { useTones } from '../shell/theme.ts';
import { type CaptureView, type Range, show, showEdgeNear, useCapture } from './capture-store.ts';

const CONFIG: Partial<Config> = { scrollZoom: true, doubleClick: false };
const MOST_BANDS = 150;
/** A band is named once it fills this share of the view. */
const LEAST_SHARE_FOR_NAME = 0.04;

const MOVES = [
  { label: 'Earlier', icon: IconArrowLeft, shift: -0.5, scale: 1 },
  { label: 'Later', icon: IconArrowRight, shift: 0.5, scale: 1 },
  { label: 'Zoom in', icon: IconZoomIn, shift: 0, scale: 0.25 },
  { label: 'Zoom out', icon: IconZoomOut, shift: 0, scale: 4 },
  { label: 'Whole record', icon: IconArrowsHorizontal, shift: 0, scale: 1e12 },
];

/** A strip above the plot that marks each frame, and what could not be decoded. */
function bandsOf(
  { frames, undecoded }: AnalysisReport,
  { x }: Figure,
  tones: Record<Tone, string>,
): Pick<Layout, 'shapes' | 'annotations'> {
  const [[from, to], { factor }] = [x.range, scaleOf(x)];
  const inView = [
    ...frames.map((frame) => ({ ...frame, colour: frame.direction === 'pcd' ? tones.accent : tones.muted })),
    ...undecoded.map((stretch) => ({ ...stretch, name: 'Not decoded', colour: tones.undecided })),
  ]
    .filter(({ start, end }) => end > from && start < to)
    .map((band) => ({ ...band, start: Math.max(from, band.start), end: Math.min(to, band.end) }));
  const bands = inView.length > MOST_BANDS ? [] : inView;
  return {
    shapes: bands.map(({ start, end, colour }): Partial<Shape> => {
      const place = { x0: start * factor, x1: end * factor, yref: 'paper', y0: 1, y1: 1.015 } as const;
      return { type: 'rect', ...place, fillcolor: colour, line: { width: 1, color: colour } };
    }),
    annotations: bands
      .filter(({ start, end }) => end - start > LEAST_SHARE_FOR_NAME * (to - from))
      .map(({ start, end, name, colour }): Partial<Annotations> => {
        const place = { x: ((start + end) / 2) * factor, yref: 'paper', y: 1.015, yanchor: 'bottom' } as const;
        return { text: plotText(name), ...place, showarrow: false, font: { color: colour } };
      }),
  };
}

function Lane({ figure, report }: { figure: Figure; report?: AnalysisReport }): ReactNode {
  const tones = useTones();
  const plot = useMemo(() => {
    const { data, layout } = plotOf(figure, tones, 1.3);
    const bands = report && bandsOf(report, figure, tones);
    return {
      data,
      layout: {
        ...layout,
        dragmode: 'pan' as const,
        margin: { ...layout.margin, t: report ? 24 : 8 },
        xaxis: { ...layout.xaxis, exponentformat: 'none' as const },
        yaxis: { ...layout.yaxis, fixedrange: true },
        shapes: [...(layout.shapes ?? []), ...(bands?.shapes ?? [])],
        annotations: [...(layout.annotations ?? []), ...(bands?.annotations ?? [])],
      },
    };
  }, [figure, report, tones]);
  const follow = (change: PlotRelayoutEvent): void => {
    const [from, to] = [change['xaxis.range[0]'], change['xaxis.range[1]']].map(
      (time) => Number(time) / scaleOf(figure.x).factor,
    ) as Range;
    if (to > from) show([from, to]);
  };
  return (
    <div className="grow">
      <Plot label={figure.title} {...plot} config={CONFIG} onRelayout={follow} />
    </div>
  );
}

export function WaveformPanel({
  view,
  record,
}: {
  view: CaptureView;
  record: NonNullable<CaptureView['record']>;
}): ReactNode {
  const { report } = view;
  const range = useCapture((state) => state.range) ?? record.range;
  const [showCarrier, setShowCarrier] = useState(true);
  const [from, to] = range;
  const { data: figures } = useQuery('captures.plot', from < to ? { range, showCarrier } : undefined);
  // The view may be pulled back into the record without a change of figure, and the plot has to follow.
  const lanes = useMemo(() => figures?.map((figure) => ({ ...figure, x: { ...figure.x, range } })), [figures, range]);
  const [middle, width] = [(from + to) / 2, to - from];
  const hasEdges = report.measurements.some(({ name }) => ['pcd.t1', 'pcd.tf', 'pcd.tr'].includes(name));
  return (
    <Panel title="Plot" untitled size="grow" style={{ flexGrow: 1.15, paddingBlock: 8, gap: 2 }}>
      <Group gap="md">
        <ActionIcon.Group>
          {MOVES.map(({ label, icon: Icon, shift, scale }) => (
            <Tooltip key={label} label={label}>
              <ActionIcon
                variant="default"
                aria-label={label}
                onClick={() => show([middle + (shift - scale / 2) * width, middle + (shift + scale / 2) * width])}
              >
                <Icon size={16} />
              </ActionIcon>
            </Tooltip>
          ))}
        </ActionIcon.Group>
        {hasEdges && (
          <Button size="compact-sm" variant="default" onClick={() => void showEdgeNear(middle)}>
            Nearest edge, with its mask
          </Button>
        )}
        {report.holds === 'carrier' && (
          <Checkbox
            size="xs"
            label="Carrier"
            checked={showCarrier}
            onChange={({ target }) => setShowCarrier(target.checked)}
          />
        )}
        <Text size="xs" c="dimmed" ml="auto" className="figures">
          Drag to pan, scroll to zoom ·{' '}
          <output aria-label="In view">
            {formatValue(width, 's')}, {counted(Math.round(width / record.sampleInterval) + 1, 'sample')}
          </output>
        </Text>
      </Group>
      {lanes?.map((figure, n) => (
        <Lane key={figure.title} figure={figure} report={n === 0 ? report : undefined} />
      ))}
    </Panel>
  );
}
