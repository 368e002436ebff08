// The fixture to scale, in millimetres.
import { type Field, type Fixture, fieldUnder, heightsOf, type Position } from '../fixture/fixture.ts';
import type { Verdict } from '../judging/verdict.ts';
import { formatValue } from '../units.ts';
import {
  circle,
  type Drawing,
  label,
  type PathShape,
  type Point,
  polygon,
  polyline,
  rectangle,
  type Shape,
  type Tone,
} from './drawing.ts';

/** What is known at one position. */
export interface Mark {
  verdict: Verdict;
  /** A value to print in place of the point's name. */
  text?: string;
  target?: PathShape['target'];
}

export interface FixtureView {
  marks?: ReadonlyMap<string, Mark>;
  /** Where the probe is to go. */
  next?: Position;
}

const MARGIN_MM = 12;
const PLATE_MM = 4;

export function toneOf(verdict: Verdict | undefined): Tone {
  if (verdict === 'pass' || verdict === 'fail') return verdict;
  return verdict === undefined || verdict === 'not-run' || verdict === 'not-applicable' ? 'muted' : 'undecided';
}

/** A pass is a disc, a fail a square, anything undecided a diamond, so that colour is never the only sign. */
function marker([x, y]: Point, radius: number, mark: Mark | undefined): PathShape {
  const tone = toneOf(mark?.verdict);
  const style = { fill: tone, target: mark?.target };
  if (tone === 'muted') return circle([x, y], radius, { ...style, fill: 'paper', stroke: 'muted', width: 0.4 });
  if (tone === 'pass') return circle([x, y], radius, style);
  if (tone === 'fail')
    return rectangle([x - radius * 0.92, y - radius * 0.92], [x + radius * 0.92, y + radius * 0.92], style);
  const reach = radius * 1.25;
  return polygon(
    [
      [x - reach, y],
      [x, y - reach],
      [x + reach, y],
      [x, y + reach],
    ],
    style,
  );
}

function boxAround(points: readonly Point[], margin: number): Drawing['box'] {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const [x, y] = [Math.min(...xs) - margin, Math.min(...ys) - margin];
  return { x, y, width: Math.max(...xs) + margin - x, height: Math.max(...ys) + margin - y };
}

function cornersOf([x, y]: Point, { widthMm, lengthMm }: Pick<Field, 'widthMm' | 'lengthMm'>): [Point, Point] {
  return [
    [x - widthMm / 2, y - lengthMm / 2],
    [x + widthMm / 2, y + lengthMm / 2],
  ];
}

function markedPoint(position: Position, mark: Mark | undefined): Shape[] {
  const at: Point = [position.xMm, -position.yMm];
  const tone = toneOf(mark?.verdict) === 'muted' ? 'ink' : 'paper';
  if (mark?.text === undefined) return [marker(at, 7, mark), label(at, position.point, 6, { tone, bold: true })];
  return [
    marker(at, 14.5, mark),
    label([at[0], at[1] - 5.5], position.point, 5.5, { tone }),
    label([at[0], at[1] + 2.5], mark.text, 8, { tone, bold: true }),
  ];
}

/** From above, at one height. The front of the reader is at the bottom. */
export function topView(fixture: Fixture, zMm: number, { marks, next }: FixtureView = {}): Drawing {
  const plates = fixture.fields.map((field) => cornersOf([field.centreXMm, 0], field));
  const probeAt = ({ xMm, yMm }: Position): [Point, Point] => cornersOf([xMm, -yMm], fixture.probe);
  const box = boxAround([...plates.flat(), ...fixture.positions.flatMap(probeAt)], MARGIN_MM);
  const { widthMm, lengthMm } = fixture.fields[0] ?? { widthMm: 0, lengthMm: 0 };
  const size = `${formatValue(widthMm * fixture.fields.length, 'mm')} × ${formatValue(lengthMm, 'mm')}`;
  const middle = box.x + box.width / 2;
  const shapes: Shape[] = [
    ...plates.map((corners) => rectangle(...corners, { fill: 'plate', stroke: 'muted' })),
    label([middle, box.y + 6], fixture.caption ?? size, 6, { tone: 'muted' }),
    label([middle, box.y + box.height - 6], 'Front', 6, { tone: 'muted' }),
    ...(next ? [rectangle(...probeAt(next), { fill: 'accent', opacity: 0.16, stroke: 'accent', width: 1 })] : []),
    ...fixture.positions
      .filter((position) => position.zMm === zMm)
      .flatMap((position) => markedPoint(position, marks?.get(position.id))),
    ...(next ? [circle([next.xMm, -next.yMm], 10, { stroke: 'accent', width: 1.6 })] : []),
  ];
  return { title: `From above, at a height of ${zMm} mm`, box, shapes };
}

/** Where a point at `xMm` along the surface and `zMm` above it lies, seen from the front. */
function fromFront(field: Field, xMm: number, zMm: number): Point {
  const hinge = field.centreXMm - field.widthMm / 2;
  const [cos, sin] = [Math.cos((field.tiltDeg * Math.PI) / 180), Math.sin((field.tiltDeg * Math.PI) / 180)];
  return [hinge + (xMm - hinge) * cos - zMm * sin, -((xMm - hinge) * sin + zMm * cos)];
}

/** From the front. Points that lie behind each other show the worse mark. */
export function sideView(fixture: Fixture, { marks, next }: FixtureView = {}): Drawing {
  const heights = heightsOf(fixture);
  const across = (field: Field, zMm: number): Point[] =>
    [-1, 1].map((side) => fromFront(field, field.centreXMm + (side * field.widthMm) / 2, zMm));
  const probeAt = (position: Position): Point[] =>
    [-1, 1].map((side) =>
      fromFront(fieldUnder(fixture, position), position.xMm + (side * fixture.probe.widthMm) / 2, position.zMm),
    );
  const plates = fixture.fields.map((field) => [...across(field, 0), ...across(field, -PLATE_MM).reverse()]);
  const levels = fixture.fields.flatMap((field) => heights.map((zMm) => across(field, zMm)));
  const inner = boxAround([...plates.flat(), ...levels.flat(), ...fixture.positions.flatMap(probeAt)], 5);
  const drawingOrder: Tone[] = ['pass', 'muted', 'undecided', 'fail'];
  const rank = ({ id }: Position): number => drawingOrder.indexOf(toneOf(marks?.get(id)?.verdict));
  const shapes: Shape[] = [
    ...plates.map((corners) => polygon(corners, { fill: 'plate', stroke: 'muted' })),
    ...levels.map((ends) => polyline(ends, { stroke: 'muted', width: 0.25, dashed: true })),
    ...heights.map((zMm) => label([inner.x + 2, -zMm], `${zMm} mm`, 5, { anchor: 'end', tone: 'muted' })),
    ...fixture.positions
      .toSorted((a, b) => rank(a) - rank(b))
      .map((position) =>
        marker(fromFront(fieldUnder(fixture, position), position.xMm, position.zMm), 2, marks?.get(position.id)),
      ),
    ...(next ? [polyline(probeAt(next), { stroke: 'accent', width: 1.8 })] : []),
  ];
  return { title: 'From the front', box: { ...inner, x: inner.x - 20, width: inner.width + 20 }, shapes };
}
