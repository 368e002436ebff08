// The minimum contact areas of ISO/IEC 7816-2, and drawings of them. The coordinates are recalled.
import { circle, type Drawing, label, polyline, rectangle, type Shape } from '../../core/drawing/drawing.ts';
import type { CardDeclarations } from './ics.ts';

const SIZE_MM = [2, 1.7] as const;
const LEFT_MM = [10.25, 17.87];
const TOP_MM = [19.23, 21.77, 24.31, 26.85];
const USES = ['VCC', 'RST', 'CLK', 'Reserved', 'GND', 'VPP', 'I/O', 'Reserved'];

/** Millimetres from the card's left and top edges, with the contacts facing the viewer. */
export interface Area {
  name: string;
  use: string;
  x: readonly [number, number];
  y: readonly [number, number];
}

export function areasOf({ eightContacts }: CardDeclarations): Area[] {
  return USES.flatMap((use, index): Area[] => {
    const [left, top] = [LEFT_MM[index >> 2]!, TOP_MM[index & 3]!];
    const area: Area = { name: `C${index + 1}`, use, x: [left, left + SIZE_MM[0]], y: [top, top + SIZE_MM[1]] };
    return eightContacts || use !== 'Reserved' ? [area] : [];
  });
}

export function placeOf({ x, y }: Area): string {
  const span = ([from, to]: Area['x']): string => `${from.toFixed(2)} mm to ${to.toFixed(2)} mm`;
  return `${span(x)} from the left edge, and ${span(y)} from the top edge`;
}

const middle = ([from, to]: Area['x']): number => (from + to) / 2;

/** `line` adds the measurement line of 5.4 through the marked areas. */
export function contactsDrawing(areas: readonly Area[], marked: readonly string[], line = false): Drawing {
  const shapes = areas.flatMap(({ name, use, x, y }): Shape[] => {
    const isMarked = marked.includes(name);
    const isLeft = x[0] === LEFT_MM[0];
    return [
      rectangle(
        [x[0], y[0]],
        [x[1], y[1]],
        isMarked ? { fill: 'accent' } : { fill: 'paper', stroke: 'muted', width: 0.05 },
      ),
      label([middle(x), middle(y)], name, 0.8, { tone: isMarked ? 'paper' : 'ink', bold: isMarked }),
      label([isLeft ? 6.2 : 23.9, middle(y)], use, 0.75, {
        tone: isMarked ? 'ink' : 'muted',
        anchor: isLeft ? 'end' : 'start',
      }),
    ];
  });
  const height = middle(areas.find(({ name }) => name === marked[0])?.y ?? [0, 0]);
  const ends = [7, 23.1].map((x) => [x, height] as const);
  return {
    title: `The contacts, facing you${marked.length > 0 ? `, with ${marked.join(' and ')} marked` : ''}`,
    box: { x: 1.5, y: 16.5, width: 27, height: 14.5 },
    shapes: [
      rectangle([9, 18], [21.1, 29.8], { fill: 'plate', stroke: 'rule', width: 0.08 }),
      ...(line
        ? [
            polyline(ends, { stroke: 'accent', width: 0.1, dashed: true }),
            ...ends.map((end) => circle(end, 0.25, { fill: 'accent' })),
          ]
        : []),
      ...shapes,
    ],
  };
}
