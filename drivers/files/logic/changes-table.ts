// A table with a row for each change, as Saleae Logic exports its digital channels: a time, then 0 or 1 for each.
import type { CaptureFile, ReadOptions } from '../capture-file.ts';
import { headingsOf } from '../csv/header.ts';
import { type ColumnSink, readRows } from '../csv/rows.ts';
import type { Table } from '../csv/table.ts';
import type { Source } from '../source.ts';
import { EdgeCollector, listedRecord } from './logic.ts';

const FINEST_GRAIN = 1e-9;

/** An oscilloscope writes its volts with decimals. */
export function holdsLevels(table: Table): boolean {
  const [time, ...others] = headingsOf(table);
  const cells = [...table.firstRows, ...table.lastRows].flatMap((row) =>
    table.columns.slice(1).map((column) => row[column]?.trim()),
  );
  return (
    Boolean(time?.isTime) &&
    others.every(({ unit }) => !unit) &&
    cells.includes('1') &&
    cells.every((cell) => cell === '0' || cell === '1')
  );
}

export function readChangesTable(source: Source, table: Table, { sampleRateHz }: ReadOptions): CaptureFile {
  const [time, ...others] = headingsOf(table);
  const factor = time!.unit?.factor ?? 1;
  const collector = new EdgeCollector(
    source,
    others.map(({ name }, index) => name || String(index)),
  );
  let times: Float64Array = new Float64Array();
  const range: [number, number] = [Number.NaN, -Infinity];
  const clock: ColumnSink = {
    add(values) {
      times = values.map((value) => value * factor);
      for (const each of times) {
        if (!(each >= range[1])) throw source.damaged('its times do not ascend');
        range[1] = each;
      }
      if (Number.isNaN(range[0])) range[0] = times[0] ?? Number.NaN;
    },
  };
  const levels = others.map(
    (_, channel): ColumnSink => ({
      add(values) {
        for (let row = 0; row < values.length; row++) {
          if (values[row] !== 0 && values[row] !== 1)
            throw source.damaged(`a level at ${times[row]} s is neither 0 nor 1`);
          collector.set(channel, values[row] === 1, times[row]!);
        }
      },
    }),
  );
  readRows(source, table, [clock, ...levels]);
  if (!(range[1] > range[0])) throw source.error('holds only one row of samples');
  return { format: 'Saleae CSV', channels: [], ...listedRecord(collector.finish(), range, FINEST_GRAIN, sampleRateHz) };
}
