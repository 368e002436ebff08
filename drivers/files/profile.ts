// Heights along a line, as a profile gauge or a spreadsheet saves them: the last column of a table.
import { MAX_LIST_BYTES } from './capture-file.ts';
import { readRows } from './csv/rows.ts';
import { findTable } from './csv/table.ts';
import { withSource } from './source.ts';
import { isText } from './text.ts';

/** In mm, unless the column's heading says µm. */
export function readProfile(path: string): Promise<number[]> {
  return withSource(path, (source) => {
    source.limitTo(MAX_LIST_BYTES);
    if (!isText(source.head)) throw source.error('is no table of heights. Save the profile as CSV');
    const table = findTable(source);
    const heading = table.header
      .slice(-2)
      .map((cells) => cells[table.columns.at(-1)!])
      .join(' ');
    const factor = /(^|[^a-z])[µμu]m\b|micro/i.test(heading) ? 1e-3 : 1;
    const heights: number[] = [];
    const add = (values: Float64Array): void => {
      for (const value of values) heights.push(value * factor);
    };
    readRows(
      source,
      table,
      table.columns.map((_, index) => ({ add: index === table.columns.length - 1 ? add : () => undefined })),
    );
    if (!heights.every(Number.isFinite)) throw source.error('has a row without a height');
    return heights;
  });
}
