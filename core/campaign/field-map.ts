import type { Mark } from '../drawing/fixture-views.ts';
import { worseOf } from '../judging/judge.ts';
import type { JudgedMeasurement } from '../judging/measurement.ts';
import { severityOf, VERDICT_WORDS } from '../judging/verdict.ts';
import { displayScale, formatNumber } from '../units.ts';
import type { StepResult } from './results.ts';

export interface FieldMap {
  /** The unit of the printed values. */
  symbol: string;
  /** By position. A mark's target is the step that it shows. */
  marks: Map<string, Mark>;
}

interface Cell {
  step: StepResult;
  measurement?: JudgedMeasurement;
}

/** The step's whole verdict comes first, so that a map of one quantity cannot hide the failure of another. */
function worseCell(a: Cell, b: Cell): Cell {
  const severity = severityOf(b.step.verdict) - severityOf(a.step.verdict);
  if (severity !== 0) return severity > 0 ? b : a;
  if (!a.measurement || !b.measurement) return a.measurement ? a : b;
  return worseOf(a.measurement, b.measurement) === a.measurement ? a : b;
}

/** At each position, the worst of the steps that have been attempted there. With a quantity, its value is printed. */
export function fieldMapOf(steps: readonly StepResult[], quantity?: string): FieldMap {
  const cells = steps
    .filter(({ positionId, standing }) => positionId && standing)
    .map((step): Cell => ({ step, measurement: step.standing?.measurements.find(({ name }) => name === quantity) }));
  const worst = [...Map.groupBy(cells, ({ step }) => step.positionId ?? '')].map(([id, group]) => ({
    id,
    ...group.reduce(worseCell),
  }));

  const values = worst.map(({ measurement }) => Math.abs(measurement?.worst?.value ?? 0));
  const scale = displayScale(
    cells.find(({ measurement }) => measurement)?.measurement?.unit ?? 'count',
    Math.max(0, ...values),
  );
  const marks = worst.map(({ id, step, measurement }): [string, Mark] => {
    const value = measurement?.worst && formatNumber(Number((measurement.worst.value * scale.factor).toPrecision(3)));
    const target = { id: step.id, label: `${id} mm: ${VERDICT_WORDS[step.verdict]}` };
    return [id, { verdict: step.verdict, text: quantity && (value ?? '–'), target }];
  });
  return { symbol: scale.symbol, marks: new Map(marks) };
}
