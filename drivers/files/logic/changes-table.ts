// A table with a row for each change, as Saleae Logic exports its digital channels: a time, and 0 or 1 for each.
import type { CaptureFile, ReadOptions } from '../capture-file.ts';
import { headingsOf } from '../csv/header.ts';
import { type ColumnSink, readRows } from '../csv/rows.ts';
import type { Table } from '../csv/table.ts';
import type { Source } from '../source.ts';
import { EdgeCollector, listedRecord } from './logic.ts';

const FINEST_GRAIN = 1e-9;

/** An oscilloscope writes its volts with a unit, or with more decimals. */
export function holdsLevels(table: Table): boolean {
  const headings = headingsOf(table);
  const columns = table.columns.filter((_, position) => !headings[position]!.isTime);
  if (columns.length !== headings.length - 1 || headings.some(({ isTime, unit }) => unit && !isTime)) return false;
  const cells = [...table.firstRows, ...table.lastRows].flatMap((row) =>
    columns.map((column) => row[column]?.trim() ?? ''),
  );
  return cells.some((cell) => cell.startsWith('1')) && cells.every((cell) => /^[01]([.,]0)?$|^\D*$/.test(cell));
}

export function readChangesTable(source: Source, table: Table, { sampleRateHz }: ReadOptions): CaptureFile {
  const headings = headingsOf(table);
  const timeAt = headings.findIndex(({ isTime }) => isTime);
  const factor = headings[timeAt]!.unit?.factor ?? 1;
  const collector = new EdgeCollector(
    source,
    headings.toSpliced(timeAt, 1).map(({ name }, index) => name || String(index)),
  );
  const range: [number, number] = [Number.NaN, -Infinity];

  function take(block: readonly Float64Array[]): void {
    const channels = block.toSpliced(timeAt, 1);
    for (const [row, value] of block[timeAt]!.entries()) {
      const time = value * factor;
      if (!(time >= range[1] && time < Infinity)) throw source.damaged('a time is missing, or its times do not ascend');
      if (Number.isNaN(range[0])) range[0] = time;
      range[1] = time;
      for (let channel = 0; channel < channels.length; channel++) {
        const level = channels[channel]![row];
        if (level !== 0 && level !== 1) throw source.damaged(`a level at ${time} s is neither 0 nor 1`);
        collector.set(channel, level === 1, time);
      }
    }
  }

  const block: Float64Array[] = [];
  const sink: ColumnSink = {
    add(values) {
      if (block.push(values.slice()) === headings.length) take(block.splice(0));
    },
  };
  readRows(
    source,
    table,
    headings.map(() => sink),
  );
  if (!(range[1] > range[0])) throw source.error('holds only one row of samples');
  return { format: 'Saleae CSV', channels: [], ...listedRecord(collector.finish(), range, FINEST_GRAIN, sampleRateHz) };
}
