// Vector art as data, so that the window and the report draw the same picture, each in its own colours.

export type Tone = 'ink' | 'muted' | 'rule' | 'plate' | 'paper' | 'accent' | 'pass' | 'fail' | 'undecided' | 'mask';

export interface PathShape {
  kind: 'path';
  d: string;
  stroke?: Tone;
  fill?: Tone;
  opacity?: number;
  width?: number;
  dashed?: boolean;
  /** What a click on it opens, and that in words. */
  target?: { id: string; label: string };
}

export interface TextShape {
  kind: 'text';
  x: number;
  y: number;
  text: string;
  size: number;
  tone?: Tone;
  anchor?: 'start' | 'middle' | 'end';
  bold?: boolean;
}

export type Shape = PathShape | TextShape;
export type Point = readonly [x: number, y: number];

/** y runs downwards, as in SVG. */
export interface Drawing {
  title: string;
  box: { x: number; y: number; width: number; height: number };
  shapes: Shape[];
}

type Style = Omit<PathShape, 'kind' | 'd'>;

const short = (value: number): number => Math.round(value * 100) / 100;

export function polyline(points: readonly Point[], style: Style): PathShape {
  return { kind: 'path', d: `M${points.map(([x, y]) => `${short(x)} ${short(y)}`).join('L')}`, ...style };
}

export function polygon(points: readonly Point[], style: Style): PathShape {
  const open = polyline(points, style);
  return { ...open, d: `${open.d}Z` };
}

export function rectangle([left, top]: Point, [right, bottom]: Point, style: Style): PathShape {
  return polygon(
    [
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
    ],
    style,
  );
}

export function circle([x, y]: Point, radius: number, style: Style): PathShape {
  const half = (dx: number): string => `a${radius} ${radius} 0 1 0 ${dx} 0`;
  return { kind: 'path', d: `M${short(x - radius)} ${short(y)}${half(2 * radius)}${half(-2 * radius)}Z`, ...style };
}

/** Centred on the point, unless `style` anchors it otherwise. */
export function label(
  [x, y]: Point,
  text: string,
  size: number,
  style: Pick<TextShape, 'tone' | 'anchor' | 'bold'> = {},
): TextShape {
  return { kind: 'text', x: short(x), y: short(y + 0.35 * size), text, size, anchor: 'middle', ...style };
}

/** The SVG attributes of a shape, given the colour of each tone. */
export function attributesOf(shape: Shape, colourOf: (tone: Tone) => string): Record<string, string | number> {
  if (shape.kind === 'text') {
    const { x, y, size, tone = 'ink', anchor = 'start', bold } = shape;
    return {
      x,
      y,
      fill: colourOf(tone),
      'font-size': size,
      'text-anchor': anchor,
      'font-weight': bold ? 'bold' : 'normal',
    };
  }
  const { d, stroke, fill, opacity = 1, width = 0.5, dashed } = shape;
  return {
    d,
    fill: fill ? colourOf(fill) : 'none',
    'fill-opacity': opacity,
    ...(stroke && { stroke: colourOf(stroke), 'stroke-width': width, 'stroke-linejoin': 'round' }),
    ...(dashed && { 'stroke-dasharray': `${width * 5} ${width * 4}` }),
  };
}
