// Heights along a line, as a profile gauge or a spreadsheet saves them.
import { MAX_LIST_BYTES } from './capture-file.ts';
import { parseCell } from './csv/cells.ts';
import { readRows } from './csv/rows.ts';
import { findTable } from './csv/table.ts';
import { withSource } from './source.ts';
import { isText } from './text.ts';

/** Positions run one way. Heights do not, since the line starts and ends beside the metal. */
function runsOneWay(values: readonly number[]): boolean {
  return [1, -1].some((way) => values.slice(1).every((value, index) => way * (value - values[index]!) > 0));
}

/** The last column that holds no positions: in mm, unless its heading says µm. */
export function readProfile(path: string): Promise<number[]> {
  return withSource(path, (source) => {
    source.limitTo(MAX_LIST_BYTES);
    if (!isText(source.head)) throw source.error('is no table of heights. Save the profile as CSV');
    const table = findTable(source);
    const columns = table.columns.map((): number[] => []);
    const sinks = columns.map((column) => ({
      add(values: Float64Array): void {
        for (const value of values) column.push(value);
      },
    }));
    readRows(source, table, sinks);
    if (!columns.flat().every(Number.isFinite)) throw source.error('has a row with a missing value');
    const place = columns.findLastIndex((column) => !runsOneWay(column));
    if (place < 0) throw source.error('holds positions, but no heights');
    const headings = table.header.slice(-2).map((cells) => cells[table.columns[place]!] ?? '');
    // The first height is half of the base thickness, so it must not be lost among the headings.
    if (Number.isFinite(parseCell(headings.at(-1) ?? '', table.decimalMark)))
      throw source.error('has a first row that is not all numbers');
    const factor = /(^|[^a-z])[µμu]m\b|micro/i.test(headings.join(' ')) ? 1e-3 : 1;
    return columns[place]!.map((height) => height * factor);
  });
}
