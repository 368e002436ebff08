// The stresses of ISO/IEC 10373-6, 5. They show only that they were applied: a plan adds its own function check.
import type { Need } from '../../../core/bench/bench.ts';
import { circle, type Drawing, label, type Point, rectangle } from '../../../core/drawing/drawing.ts';
import type { Evidence, Origin } from '../../../core/evidence.ts';
import { conditionReading } from '../../../core/plan/conditions.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import { FIELD_NEEDS, IN_ASSEMBLY, level, levelMeasurement } from './field.ts';

export interface Stress extends Procedure {
  station: string;
  needs: readonly Need[];
}

export const DISCHARGES = { name: 'stress.discharges', label: 'Discharges', unit: 'count' } as const;
export const EXPOSURE = { name: 'stress.exposure', label: 'Time of exposure', unit: 's' } as const;
const MESH_MM = 10;
const ID_1_TOLERANCE_MM = 1;

export interface Grid {
  /** What one cell is called. */
  noun: string;
  lengthMm: number;
  widthMm: number;
  columns: number;
  rows: number;
  pitchMm: Point;
}

export const ID_1_ZONES: Grid = {
  noun: 'zone',
  lengthMm: 85.6,
  widthMm: 54,
  columns: 5,
  rows: 4,
  pitchMm: [85.6 / 5, 54 / 4],
};

/** Centred on the document, with every cell whose centre lies on it. */
export function meshOver(lengthMm: number, widthMm: number): Grid {
  const [columns, rows] = [lengthMm, widthMm].map((side) => Math.ceil(side / MESH_MM)) as [number, number];
  return { noun: 'point', lengthMm, widthMm, columns, rows, pitchMm: [MESH_MM, MESH_MM] };
}

export function gridOver({ lengthMm, widthMm }: { lengthMm: number; widthMm: number }): Grid {
  const [width, length] = [Math.min(widthMm, lengthMm), Math.max(widthMm, lengthMm)];
  const isId1 =
    Math.max(Math.abs(length - ID_1_ZONES.lengthMm), Math.abs(width - ID_1_ZONES.widthMm)) <= ID_1_TOLERANCE_MM;
  return isId1 ? ID_1_ZONES : meshOver(length, width);
}

/** From the top left corner, row by row. */
function centresOf({ lengthMm, widthMm, columns, rows, pitchMm }: Grid): Point[] {
  return Array.from({ length: columns * rows }, (_, index) => [
    lengthMm / 2 + ((index % columns) - (columns - 1) / 2) * pitchMm[0],
    widthMm / 2 + (Math.floor(index / columns) - (rows - 1) / 2) * pitchMm[1],
  ]);
}

function mapOf(grid: Grid, centres: readonly Point[], next: number): Drawing {
  const radius = 0.36 * Math.min(...grid.pitchMm);
  return {
    title: `The sample, with ${grid.noun} ${next + 1} marked`,
    box: { x: -3, y: -3, width: grid.lengthMm + 6, height: grid.widthMm + 6 },
    shapes: [
      rectangle([0, 0], [grid.lengthMm, grid.widthMm], { fill: 'plate' }),
      ...centres.flatMap((centre, index) => [
        circle(
          centre,
          radius,
          index === next ? { fill: 'accent' } : { fill: index < next ? 'rule' : 'paper', stroke: 'rule' },
        ),
        label(centre, String(index + 1), 0.9 * radius, {
          tone: index === next ? 'paper' : 'muted',
          bold: index === next,
        }),
      ]),
      rectangle([0, 0], [grid.lengthMm, grid.widthMm], { stroke: 'muted', width: 0.3 }),
    ],
  };
}

export function discharges(grid: Grid, volts: number): Stress {
  const centres = centresOf(grid);
  return {
    key: `esd-${volts}`,
    label: `${volts > 0 ? '+' : ''}${formatValue(volts, 'V')} on ${centres.length} ${grid.noun}s`,
    station: 'on the ESD table',
    needs: [{ role: 'esdSimulator' }],
    async gather({ esdSimulator }, signal) {
      const origins: Origin[] = [];
      for (const [index, [x, y]] of centres.entries()) {
        const place = `${grid.noun} ${index + 1} of ${centres.length}, ${Math.round(x)} mm from the left and ${Math.round(y)} mm from the top`;
        origins.push(
          (await esdSimulator.discharge({ volts, place, drawing: mapOf(grid, centres, index) }, signal)).origin,
        );
      }
      return { discharges: { kind: 'reading', origin: origins[0]!, value: origins.length, unit: 'count' } };
    },
    measure: (evidence) => ({ measurements: [conditionReading(DISCHARGES, evidence, 'discharges', centres.length)] }),
  };
}

/** Five minutes in the steady field, then five of cycles into the peak field. */
export function alternatingField(steadyAPerM: number, peakAPerM: number): Stress {
  const parts = [
    { name: 'steady', fieldAPerM: steadyAPerM, cycles: { count: 1, offSeconds: 0, onSeconds: 300 } },
    { name: 'peak', fieldAPerM: peakAPerM, cycles: { count: 10, offSeconds: 5, onSeconds: 25 } },
  ];
  return {
    key: `field-${steadyAPerM}-${peakAPerM}`,
    label: `${steadyAPerM} and ${formatValue(peakAPerM, 'A/m')} for 5 minutes each`,
    station: IN_ASSEMBLY,
    needs: FIELD_NEEDS,
    async gather(bench, signal) {
      const evidence: Record<string, Evidence> = {};
      for (const { name, fieldAPerM, cycles } of parts) {
        evidence[`${name}Field`] = await level(bench, fieldAPerM, signal);
        evidence[`${name}Time`] = await bench.fieldGenerator.expose(cycles, signal);
      }
      return evidence;
    },
    measure(evidence) {
      const fields = parts.map(({ name, fieldAPerM }) => levelMeasurement(evidence, `${name}Field`, fieldAPerM));
      const times = parts.map(({ name, cycles }) =>
        conditionReading(EXPOSURE, evidence, `${name}Time`, cycles.count * (cycles.offSeconds + cycles.onSeconds)),
      );
      return {
        measurements: [fields, times].map((each) => ({
          ...each[0]!,
          instances: each.flatMap(({ instances }) => instances),
        })),
      };
    },
  };
}
