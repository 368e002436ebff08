import type { Config, Data, Layout, LayoutAxis, PlotlyHTMLElement, PlotRelayoutEvent } from 'plotly.js';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import type { Tone } from '../../core/drawing/drawing.ts';

type Plotly = typeof import('plotly.js');

let loading: Promise<Plotly> | undefined;

/** Several megabytes, so it waits for the first plot. Only the strict bundle runs without `eval`. */
export function loadPlotly(): Promise<Plotly> {
  loading ??= import('plotly.js-strict-dist-min').then((module) => module.default);
  return loading;
}

/** Plotly reads some HTML in its labels. Users' text stays text. */
export function plotText(text: string): string {
  return text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function axisStyle(tones: Record<Tone, string>, title: string): Partial<LayoutAxis> {
  return {
    title: { text: plotText(title), standoff: 6 },
    gridcolor: tones.rule,
    linecolor: tones.rule,
    zeroline: false,
    automargin: true,
  };
}

export function layoutStyle(tones: Record<Tone, string>): Partial<Layout> {
  return {
    paper_bgcolor: tones.paper,
    plot_bgcolor: tones.paper,
    font: { family: 'Inter Variable, sans-serif', size: 11, color: tones.muted },
    margin: { l: 48, r: 12, t: 8, b: 36 },
    showlegend: false,
  };
}

interface Props {
  label: string;
  data: Data[];
  layout: Partial<Layout>;
  config?: Partial<Config>;
  onRelayout?(change: PlotRelayoutEvent): void;
}

/** Fills its parent, and redraws when `data`, `layout` or `config` is a new object. */
export function Plot({ label, data, layout, config, onRelayout }: Props): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const relayout = useEffectEvent((change: PlotRelayoutEvent) => onRelayout?.(change));

  useEffect(() => {
    let current = true;
    void loadPlotly().then(async (plotly) => {
      if (!current || !holder.current) return;
      const plot = await plotly.react(holder.current, data, layout, {
        displayModeBar: false,
        showTips: false,
        ...config,
      });
      plot.removeAllListeners?.('plotly_relayout');
      plot.on?.('plotly_relayout', (change) => relayout(change));
    });
    return () => {
      current = false;
    };
  }, [data, layout, config]);

  useEffect(() => {
    const element = holder.current as HTMLElement as PlotlyHTMLElement;
    const observer = new ResizeObserver(async () => {
      const plotly = await loadPlotly();
      if (element.data && element.offsetHeight > 0) plotly.Plots.resize(element);
    });
    observer.observe(element);
    return () => {
      observer.disconnect();
      void loadPlotly().then((plotly) => element.isConnected || plotly.purge(element));
    };
  }, []);

  return (
    <figure aria-label={label} style={{ position: 'relative', height: '100%', margin: 0 }}>
      <div ref={holder} style={{ position: 'absolute', inset: 0 }} />
    </figure>
  );
}
