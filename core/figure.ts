import type { Tone } from './drawing/drawing.ts';
import type { MeasurementVerdict } from './judging/measurement.ts';
import type { Unit } from './units.ts';

export interface Axis {
  label: string;
  unit: Unit;
  range: [from: number, to: number];
  /** Names in place of numbers. Only the window draws them. */
  ticks?: { label: string; value: number }[];
}

export interface Series {
  name: string;
  x: number[];
  y: number[];
  style: 'line' | 'faint' | 'points' | 'limit';
}

/** A rectangle that a conforming signal stays out of. */
export interface MaskZone {
  x0: number;
  x1: number;
  y0: number;
  y1: number;
}

/** A measured interval, drawn as a dimension line at height `y`. */
export interface Span {
  label: string;
  x0: number;
  x1: number;
  y: number;
  verdict?: MeasurementVerdict;
}

/** A labelled box, for what was decoded there. Only the window draws it. */
export interface Band extends MaskZone {
  label: string;
  tone: Tone;
}

/** A plot as data, in unprefixed units. The window draws it with Plotly, the report as vector art. */
export interface Figure {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  mask?: MaskZone[];
  spans?: Span[];
  bands?: Band[];
  levels?: { label: string; y: number }[];
}
