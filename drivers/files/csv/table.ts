// Finds the table of numbers in a text file: its notation, its columns and its first row.
import type { Source } from '../source.ts';
import { isReading, type Notation, parseCell, splitCells } from './cells.ts';
import { firstLines, lastLines } from './chunks.ts';

export interface Table extends Notation {
  /** The cells of each line above the first row of numbers. */
  header: string[][];
  /** The columns that hold numbers. */
  columns: number[];
  /** The columns at which a block of settings begins, where those stand beside the samples. */
  settingsColumns: number[];
  firstRows: string[][];
  lastRows: string[][];
  /** Characters in a short row, line end included. */
  rowLength: number;
}

/** LeCroy lists each segment above the table. */
const MAX_HEADER_LINES = 70_000;
const ROWS_KEPT = 400;
const LINES_PROBED = 40;
const MAX_COLUMNS = 256;

const isBlank = (line: string): boolean => /^[\s,;|"]*$/.test(line);

/** "−0,25" is one number, unless it could as well be a counter and a code. */
function isOneColumnWithCommas(lines: readonly string[]): boolean {
  const rows = lines.filter((line) => /^[+-]?\d/.test(line.trim()));
  return (
    rows.every((line) => /^[+-]?\d+(,\d+)?(e[+-]?\d+)?$/i.test(line.trim())) &&
    rows.some((line) => /^-0,|,0\d|,\d+e/i.test(line.trim())) &&
    new Set(rows.map((line) => Number.parseInt(line, 10))).size < rows.length
  );
}

function notationOf(lines: readonly string[]): Notation {
  // A wrong separator leaves text over, or cuts numbers in two and so is tried later.
  const fitOf = (separator: string): number =>
    lines.filter((line) => {
      const cells = splitCells(line, separator);
      return (
        cells.length > 1 &&
        cells.some(isReading) &&
        cells.every(
          (cell) => !/^[^a-z]*\d[^a-z]*(e[^a-z]*)*$/i.test(cell) || isReading(cell) || /[:/]|\d-\d/.test(cell),
        )
      );
    }).length;
  const fits = [';', '\t', '|', ',', ' '].map((separator) => ({ separator, fit: fitOf(separator) }));
  const best = Math.max(...fits.map(({ fit }) => fit));
  const single = best * 2 < lines.filter(isReading).length || isOneColumnWithCommas(lines);
  const headerSeparator = lines.some((line) => isReading(line) && line.includes(',')) ? ';' : ',';
  const separator = single ? headerSeparator : fits.find(({ fit }) => fit >= 0.8 * best)!.separator;
  const cells = lines.flatMap((line) => splitCells(line, separator));
  const countOf = (mark: '.' | ','): number => cells.filter((cell) => parseCell(cell, mark) !== undefined).length;
  const lead = countOf(',') - countOf('.');
  return { separator, decimalMark: lead > 0 || (lead === 0 && separator === ';') ? ',' : '.' };
}

/** Tektronix and Siglent may put settings in three columns to the left of the samples. */
function settingsColumnsOf(rows: readonly string[][]): number[] {
  const first = rows.find((cells) => cells.some((cell) => /^record length$/i.test(cell))) ?? [];
  return first.flatMap((cell, column) =>
    /^record length$/i.test(cell) &&
    first[column + 3] &&
    first[column + 4] &&
    !/^record length$/i.test(first[column + 3]!)
      ? [column]
      : [],
  );
}

/** The columns in which numbers outnumber words, among the rows that begin with the commonest first number. */
function numberColumns(rows: readonly string[][], settingsColumns: readonly number[]): number[] {
  const isSetting = (column: number): boolean => settingsColumns.some((first) => column >= first && column < first + 3);
  const readings = rows.map((cells) =>
    cells.flatMap((cell, column) => (isReading(cell) && !isSetting(column) ? [column] : [])),
  );
  const groups = [
    ...Map.groupBy(
      readings.filter((columns) => columns.length > 0),
      ([first]) => first,
    ).values(),
  ];
  // In a short file the settings above the table may outnumber its rows, but they never come last.
  const body =
    groups
      .filter((group) => group.length > 1 || groups.length === 1)
      .sort((a, b) => readings.indexOf(b.at(-1)!) - readings.indexOf(a.at(-1)!))[0] ?? [];
  const counts = Map.groupBy(body.flat(), (column) => column);
  return [...counts]
    .filter(([, seen]) => seen.length > body.length / 8)
    .map(([column]) => column)
    .sort((a, b) => a - b);
}

function findFirstRow(
  lines: readonly string[],
  { separator, decimalMark }: Notation,
  columns: readonly number[],
): number {
  // Keysight writes "XInc:,4E-09" above rows whose first cell is empty.
  const isSetting = (line: string): boolean => columns.length === 1 && /^"?[a-z][\w ]*:/i.test(line);
  const isRow = (line: string): boolean => {
    const cells = splitCells(line, separator);
    return (
      !isSetting(line) &&
      isReading(cells[columns[0]!] ?? '') &&
      columns.every((column) => parseCell(cells[column] ?? '', decimalMark) !== undefined)
    );
  };
  const isFull = (line: string): boolean =>
    columns.every((column) => isReading(splitCells(line, separator)[column] ?? ''));
  // A number alone on its line may be a title, unless rows follow at once.
  return lines.findIndex((line, index) => isRow(line) && (isFull(line) || isRow(lines[index + 1] ?? '')));
}

export function findTable(source: Source): Table {
  let head = firstLines(source, 1);
  const tail = lastLines(source).filter((line) => !isBlank(line));
  const isLong = head.length > 10 * LINES_PROBED;
  const inner = isLong ? head.slice(-LINES_PROBED).filter((line) => !isBlank(line) && !line.startsWith('#')) : [];
  const probed = [...inner, ...tail.slice(-LINES_PROBED)].filter((line) => line.length < 64 * MAX_COLUMNS);
  const notation = notationOf(probed);
  const cellsOf = (lines: readonly string[]): string[][] => lines.map((line) => splitCells(line, notation.separator));
  const settingsColumns = settingsColumnsOf(cellsOf(head.slice(0, LINES_PROBED)));
  const columns = numberColumns(cellsOf(probed), settingsColumns);
  if (columns.length > MAX_COLUMNS) throw source.error(`has more than ${MAX_COLUMNS} columns. Save one sample a row`);

  let first = columns.length > 0 ? findFirstRow(head, notation, columns) : -1;
  if (columns.length > 0 && (first < 0 || first + ROWS_KEPT > head.length)) {
    head = firstLines(source, MAX_HEADER_LINES);
    first = findFirstRow(head, notation, columns);
  }
  const rowsOf = (lines: readonly string[]): string[][] =>
    cellsOf(lines).filter((cells) => isReading(cells[columns[0]!] ?? ''));
  const meanLength = (lines: readonly string[]): number =>
    lines.reduce((sum, line) => sum + line.length + 1, 0) / (lines.length || Number.MIN_VALUE);
  const firstLinesKept = head.slice(first, first + ROWS_KEPT).filter((line) => !isBlank(line));
  const firstRows = first < 0 ? [] : rowsOf(firstLinesKept);
  // Prose has a number here and there too.
  if (firstRows.length * 2 <= firstLinesKept.length)
    throw source.error('holds no rows of samples, and is in no other format that cardbench reads');
  return {
    ...notation,
    header: cellsOf(head.slice(0, first)),
    columns,
    settingsColumns,
    firstRows,
    lastRows: rowsOf(tail.slice(-Math.min(LINES_PROBED, head.length - first))),
    rowLength: Math.max(2, Math.min(meanLength(firstLinesKept), meanLength(tail))),
  };
}
