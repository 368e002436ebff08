import type { Source } from '../source.ts';
import { decodeNarrowText, quoted } from '../text.ts';
import { isReading, lastCellIs, parseCell, splitCells } from './cells.ts';
import { CR, chunksOf, LF } from './chunks.ts';
import { BLOCK_ROWS, Scanner } from './scan.ts';
import type { Table } from './table.ts';

/** Takes the numbers of one column, a block at a time. */
export interface ColumnSink {
  add(values: Float64Array): void;
}

export interface RowsRead {
  /** The last row has no line end, and nothing else shows that its last number is whole. */
  endsOpen: boolean;
  /** The first line of the text below the table. */
  footerLine?: number;
  /** The positions of the columns in which a cell reports an overload. */
  overloaded: Set<number>;
}

const MAX_FOOTER_LINES = 100;

function lineEnd(bytes: Uint8Array, from: number): number {
  let at = from;
  while (bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

/** Streams each of the table's columns into its sink. */
export function readRows(source: Source, table: Table, sinks: readonly ColumnSink[]): RowsRead {
  const { columns, separator, decimalMark, header } = table;
  const scanner = new Scanner(table, columns);
  const headerLines = new Set(header.map((cells) => cells.join()));
  let line = 0;
  let endsOpen = false;
  const overloaded = new Set<number>();
  /** Words are a footer if no row follows them, and damage if one does. */
  let words: { line: number; error: Error } | undefined;

  const flush = (): void => {
    for (const [position, sink] of sinks.entries())
      sink.add(scanner.block.subarray(position * BLOCK_ROWS, position * BLOCK_ROWS + scanner.rows));
    scanner.rows = 0;
  };

  const readOddRow = (text: string, unterminated: boolean): void => {
    const cells = splitCells(text, separator);
    if (cells.every((cell) => cell === '') || /^\s*(#(?!n\/a)|%|\/\/)/i.test(text) || headerLines.has(cells.join()))
      return;
    const values = columns.map((column) => parseCell(cells[column] ?? '', decimalMark));
    const bad = values.indexOf(undefined);
    const error =
      bad < 0
        ? undefined
        : source.damaged(`line ${line} has ${quoted(cells[columns[bad]!]!)} where a number should be`);
    if (error && /^[\s"]*\p{L}/u.test(cells.find(Boolean)!) && !isReading(cells[columns[0]!] ?? '')) {
      words ??= { line, error };
      if (line - words.line > MAX_FOOTER_LINES) throw words.error;
      return;
    }
    if (words) throw words.error;
    if (unterminated) {
      const last = columns.at(-1)!;
      const above = [...table.firstRows, ...table.lastRows].slice(0, -1).map((row) => row[last] ?? '');
      const lastCell = cells.length > last + 1 ? 'whole' : lastCellIs([...above, cells[last] ?? '']);
      endsOpen = lastCell === 'doubtful';
      if (lastCell === 'cut') throw source.error(`is truncated: it ends in the middle of line ${line}`);
    }
    if (error) throw error;
    if (table.settingsColumns.length === 0 && cells.slice(columns.at(-1)! + 1).some(isReading))
      throw source.damaged(`line ${line} has more numbers than the other rows`);
    for (const [position, value] of values.entries()) {
      scanner.block[position * BLOCK_ROWS + scanner.rows] = value!;
      if (Math.abs(value!) === Infinity) overloaded.add(position);
    }
    scanner.rows++;
  };

  for (const { bytes, end, unterminated } of chunksOf(source)) {
    for (let at = 0; at < end; ) {
      if (scanner.rows === BLOCK_ROWS) flush();
      if (line >= header.length && !unterminated && !words) {
        const before = scanner.rows;
        at = scanner.scan(bytes, at, end);
        line += scanner.rows - before;
        if (at >= end || scanner.rows === BLOCK_ROWS) continue;
      }
      const stop = lineEnd(bytes, at);
      if (++line > header.length && stop > at) readOddRow(decodeNarrowText(bytes.subarray(at, stop)), unterminated);
      at = stop + (bytes[stop] === CR && bytes[stop + 1] === LF ? 2 : 1);
    }
  }
  flush();
  return { endsOpen, footerLine: words?.line, overloaded };
}
