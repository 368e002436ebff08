import type { Figure, Series } from '../figure.ts';
import type { CaseResult } from './results.ts';

/** The chart that a case asks for, with a point for each step that measured both of its quantities. */
export function chartOf({ chart, steps }: CaseResult): Figure | undefined {
  if (!chart) return undefined;
  const points = steps.flatMap(({ standing }) => {
    const worst = (name: string): number[] =>
      [standing?.measurements.find((each) => each.name === name)?.worst?.value ?? []].flat();
    const [[x], values] = [worst(chart.x.quantity), chart.y.quantities.flatMap(worst)];
    return x === undefined || values.length === 0 ? [] : [{ x, y: Math.min(...values) }];
  });
  if (points.length === 0) return undefined;
  const measured: Series = {
    name: 'Measured',
    style: 'points',
    x: points.map(({ x }) => x),
    y: points.map(({ y }) => y),
  };
  const series = [measured, chart.curve];
  const rangeOf = (axis: 'x' | 'y'): [number, number] => [0, 1.1 * Math.max(...series.flatMap((each) => each[axis]))];
  return {
    title: chart.title,
    x: { label: chart.x.label, unit: chart.x.unit, range: rangeOf('x') },
    y: { label: chart.y.label, unit: chart.y.unit, range: rangeOf('y') },
    series,
  };
}
