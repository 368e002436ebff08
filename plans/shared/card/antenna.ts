// Whether a rectangular antenna fits the zone of a Class 1 card (ISO/IEC 14443-1:2008), with the two concentric.
import type { AntennaDimension } from '../../../core/bench/card-roles.ts';
import { type Drawing, label, type Point, polygon, polyline } from '../../../core/drawing/drawing.ts';
import { type Evidence, evidenceOf } from '../../../core/evidence.ts';
import type { Figure, Series } from '../../../core/figure.ts';
import type { Measurement } from '../../../core/judging/measurement.ts';
import type { Procedure } from '../../../core/plan/plan.ts';

type Antenna = Record<AntennaDimension, number>;

export const CLASS_1_ZONE: Antenna = {
  outerLength: 81,
  outerWidth: 49,
  innerLength: 64,
  innerWidth: 34,
  innerRadius: 3,
};

const LABELS: Record<AntennaDimension, string> = {
  outerLength: 'Length over the outermost turn',
  outerWidth: 'Width over the outermost turn',
  innerLength: 'Length inside the innermost turn',
  innerWidth: 'Width inside the innermost turn',
  innerRadius: 'Corner radius of the innermost turn',
};
const DIMENSIONS = Object.keys(LABELS) as AntennaDimension[];
const SKETCH: Antenna = { outerLength: 78, outerWidth: 46, innerLength: 68, innerWidth: 36, innerRadius: 8 };

function outline(length: number, width: number, radius: number): Point[] {
  const points = [0, 1, 2, 3].flatMap((quarter) =>
    Array.from({ length: 9 }, (_, step): Point => {
      const angle = ((quarter + step / 8) * Math.PI) / 2;
      const [right, up] = [quarter === 0 || quarter === 3 ? 1 : -1, quarter < 2 ? 1 : -1];
      return [
        right * (length / 2 - radius) + radius * Math.cos(angle),
        up * (width / 2 - radius) + radius * Math.sin(angle),
      ];
    }),
  );
  return [...points, points[0]!];
}

function edgesOf(
  { outerLength, outerWidth, innerLength, innerWidth, innerRadius }: Antenna,
  outerRadius = 0,
): [Point[], Point[]] {
  return [outline(outerLength, outerWidth, outerRadius), outline(innerLength, innerWidth, innerRadius)];
}

function sketchOf(dimension: AntennaDimension): Drawing {
  const [outer, inner] = edgesOf(SKETCH, 13);
  const half = SKETCH[dimension] / 2;
  const line: Point[] =
    dimension === 'innerRadius'
      ? [
          [26, -10],
          [31.7, -15.7],
        ]
      : dimension.endsWith('Length')
        ? [
            [-half, 0],
            [half, 0],
          ]
        : [
            [0, -half],
            [0, half],
          ];
  return {
    title: LABELS[dimension],
    box: { x: -45, y: -26, width: 90, height: 58 },
    shapes: [
      polygon(outer, { fill: 'rule', stroke: 'muted' }),
      polygon(inner, { fill: 'paper', stroke: 'muted' }),
      polyline(line, { stroke: 'accent', width: 1.2 }),
      label([0, 28], LABELS[dimension], 3.5),
    ],
  };
}

/** How far the zone's inner edge stays inside the innermost turn, at its nearest. */
function clearanceOf({ innerLength, innerWidth, innerRadius }: Antenna): number {
  const zone = CLASS_1_ZONE;
  const [dx, dy] = [zone.innerLength - innerLength, zone.innerWidth - innerWidth].map(
    (gap) => gap / 2 + innerRadius - zone.innerRadius,
  ) as [number, number];
  return innerRadius - zone.innerRadius - (dx > 0 && dy > 0 ? Math.hypot(dx, dy) : Math.max(dx, dy));
}

function figureOf(antenna: Antenna): Figure {
  const series = (name: string, style: Series['style'], edges: Point[][]): Series[] =>
    edges.map((points) => ({ name, style, x: points.map(([x]) => x), y: points.map(([, y]) => y) }));
  return {
    title: 'Antenna in the Class 1 zone',
    x: { label: 'Length', unit: 'mm', range: [-55, 55] },
    y: { label: 'Width', unit: 'mm', range: [-30, 30] },
    series: [
      ...series('Zone', 'limit', edgesOf(CLASS_1_ZONE)),
      ...series('Antenna', 'line', edgesOf(antenna, antenna.innerRadius)),
    ],
  };
}

export const class1Antenna: Procedure = {
  key: 'class-1',
  label: 'Antenna dimensions',
  async gather({ gauge }, signal) {
    const readings: Record<string, Evidence> = {};
    for (const dimension of DIMENSIONS) {
      readings[dimension] = await gauge.measure(
        { dimension, label: LABELS[dimension], drawing: sketchOf(dimension) },
        signal,
      );
    }
    return readings;
  },
  measure(evidence) {
    const antenna = Object.fromEntries(
      DIMENSIONS.map((name) => [name, evidenceOf(evidence, name, 'reading').value]),
    ) as Antenna;
    const { outerLength, outerWidth, innerLength, innerWidth, innerRadius } = antenna;
    const isCoil =
      innerLength < outerLength &&
      innerWidth < outerWidth &&
      outerWidth <= outerLength &&
      2 * innerRadius <= innerWidth;
    if (!isCoil) return { measurements: [], problems: ['These dimensions describe no coil. Measure them again.'] };
    const measurement = (name: string, text: string, value: number): Measurement => ({
      name: `antenna.${name}`,
      label: text,
      unit: 'mm',
      instances: [{ value }],
    });
    return {
      measurements: [
        ...DIMENSIONS.filter((name) => name !== 'innerRadius').map((name) =>
          measurement(name, LABELS[name], antenna[name]),
        ),
        measurement('clearance', 'Clearance from the zone’s inner edge', clearanceOf(antenna)),
      ],
      figures: () => [figureOf(antenna)],
    };
  },
};
