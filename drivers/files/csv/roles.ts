import { parseCell } from './cells.ts';
import type { Heading } from './header.ts';
import type { Table } from './table.ts';

/** A `time` or an `index` column times the `samples` columns to its right. */
export type Role = 'time' | 'index' | 'samples' | 'ignored';

/** Tells each column's role from its heading, or from its first numbers where it has none. */
export function rolesOf(table: Table, headings: readonly Heading[]): Role[] {
  const stepsOf = (position: number): number[] => {
    const values = table.firstRows.map(
      (cells) => parseCell(cells[table.columns[position]!] ?? '', table.decimalMark) ?? Number.NaN,
    );
    return values.slice(1).map((value, row) => value - values[row]!);
  };
  const mostly = (steps: number[], holds: (step: number) => boolean): boolean =>
    steps.filter(holds).length >= 0.95 * steps.length;
  const counts = (position: number): boolean => mostly(stepsOf(position), (step) => step === 1);
  const rises = (position: number): boolean => {
    const steps = stepsOf(position);
    const [first, last] = [table.firstRows[0], table.lastRows.at(-1)].map((cells) => cells?.[table.columns[position]!]);
    return mostly(steps, (step) => step >= 0) && (steps.some((step) => step > 0) || first !== last);
  };

  const roles = headings.map(({ isTime }): Role => (isTime ? 'time' : 'samples'));
  const [first] = headings;
  const mayBeAxis = headings.length > 1 && first?.unit?.symbol !== 'V';
  if (mayBeAxis && (first?.isIndex || (!first?.unit && counts(0)))) {
    const timeFollows =
      roles[1] === 'time' || (headings.length > 2 && !headings[1]?.name && stepsOf(1).every((step) => step > 0));
    if (timeFollows) roles.splice(0, 2, 'ignored', 'time');
    else roles[0] = 'index';
  } else if (mayBeAxis && !roles.includes('time') && rises(0)) roles[0] = 'time';
  else if (mayBeAxis && !roles.includes('time')) {
    // Elsewhere than in front, only steps that are all alike tell times from a signal.
    const isEven = (steps: number[]): boolean =>
      steps.length > 20 && steps.every((step) => Math.abs(step / steps[0]! - 1) < 0.01 && step > 0 && step < 1e-3);
    const position = headings.findIndex(({ unit }, each) => !unit && isEven(stepsOf(each)));
    if (position >= 0) roles[position] = 'time';
  }
  // A column that is headed as a counter, and counts, is one wherever it stands.
  const counter = headings.findIndex(({ isIndex }, position) => position > 0 && isIndex && counts(position));
  if (counter >= 0) roles[counter] = roles.includes('time') || roles.includes('index') ? 'ignored' : 'index';
  return roles;
}
