import type { Waveform } from '../../../core/signal/waveform.ts';
import { counted } from '../../../core/units.ts';
import { type CaptureFile, GIVE_SAMPLE_RATE, MAX_SAMPLES, type ReadOptions } from '../capture-file.ts';
import { holdsLevels, readChangesTable } from '../logic/changes-table.ts';
import type { Source } from '../source.ts';
import { utf16Of } from '../text.ts';
import { spectrumError, unitNotes } from '../wording.ts';
import { formatOf, type Heading, headingsOf, type Stated, statedIn } from './header.ts';
import { KeptColumn, resample } from './resample.ts';
import { type Role, rolesOf } from './roles.ts';
import { type ColumnSink, readRows } from './rows.ts';
import { SampleColumn } from './sample-column.ts';
import { findTable, type Table } from './table.ts';
import { type TimeBase, timeBaseOf } from './time-base.ts';
import { TimeColumn } from './time-column.ts';

/** What a file beside the table says about it. */
export interface Sidecar extends Stated {
  format: string;
  names: string[];
}

const IGNORE: ColumnSink = { add: () => undefined };

/** A number cut short, such as 1.5 of 1.5e-3, lies far outside the others. */
function endsInOutlier(samples: Float32Array): boolean {
  const others = samples
    .subarray(Math.max(0, samples.length - 100_000), -1)
    .filter(Number.isFinite)
    .sort();
  const [min, max, last] = [others[0]!, others.at(-1)!, samples.at(-1)!];
  return others.length > 20 && max > min && Math.abs(last - (min + max) / 2) > 2 * (max - min);
}

/** One pass over a table, and the waveforms that follow from it. */
class TableReader {
  readonly notes: string[] = [];
  readonly #source: Source;
  readonly #table: Table;
  readonly #headings: Heading[];
  readonly #roles: Role[];
  readonly #stated: Stated;
  readonly #givenInterval?: number;
  readonly #sinks: ColumnSink[];

  constructor(source: Source, table: Table, { sampleRateHz }: ReadOptions, sidecar?: Sidecar) {
    this.#source = source;
    this.#table = table;
    this.#stated = sidecar ?? statedIn(table);
    this.#givenInterval = sampleRateHz && 1 / sampleRateHz;
    this.#headings = headingsOf(table);
    if (sidecar) {
      const timeColumns = table.columns.length - sidecar.names.length;
      if (timeColumns !== 0 && timeColumns !== 1)
        throw source.error('does not have the channels that the file of its settings lists');
      this.#roles = table.columns.map((_, position) => (position < timeColumns ? 'time' : 'samples'));
      for (const [index, name] of sidecar.names.entries()) this.#headings[timeColumns + index]!.name = name;
    } else this.#roles = rolesOf(table, this.#headings);
    this.#refuseEarly();

    const rows = Math.ceil((1.02 * source.size) / table.rowLength / (utf16Of(source.head) ? 2 : 1));
    const expectedRows = Math.min(rows, Math.floor(MAX_SAMPLES / table.columns.length));
    this.#sinks = this.#roles.map((role, position) => {
      if (role === 'samples')
        return new SampleColumn(source, expectedRows, this.#headings[position]!.unit?.factor ?? 1);
      return role === 'ignored' ? IGNORE : new TimeColumn();
    });
  }

  /** Whatever shows in the header is refused before a long file is read. */
  #refuseEarly(): void {
    const [source, { rows = 0, sampleInterval }] = [this.#source, this.#stated];
    if (this.#headings.some(({ unit }) => unit?.symbol === 'Hz' || unit?.symbol === 'dB')) throw spectrumError(source);
    if (!this.#roles.includes('samples')) throw source.error('has times but no column of samples');
    if (rows * 2 * this.#table.columns.length > source.size)
      throw source.error(`is truncated: it announces ${counted(rows, 'row')}, more than it has room for`);
    if (!this.#roles.includes('time') && !sampleInterval && !this.#givenInterval)
      throw source.error(
        `has no time base: no column holds times. ${GIVE_SAMPLE_RATE}${/\.wfm\.csv$/i.test(source.name) ? `, or add ${source.name.replace(/\.wfm/i, '')}, which the scope saved with it` : ''}`,
      );
  }

  read(): Waveform[] {
    const source = this.#source;
    const { endsOpen, footerLine, overloaded } = readRows(source, this.#table, this.#sinks);
    const columns = this.#sinks.flatMap((sink, position) =>
      sink instanceof SampleColumn ? [{ position, ...sink.finish(overloaded.has(position)) }] : [],
    );
    const rows = columns[0]!.samples.length;
    if (rows < (this.#stated.rows ?? 0))
      throw source.error(
        `is truncated: it announces ${counted(this.#stated.rows!, 'row')}, but has ${rows.toLocaleString('en')}`,
      );
    if (rows < 2) throw source.error('holds only one row of samples');
    if (endsOpen && endsInOutlier(columns.at(-1)!.samples))
      throw source.error('is truncated: it ends in the middle of its last number');
    if (endsOpen && rows !== this.#stated.rows)
      this.notes.push('The last row has no line end. If the file was cut there, its last sample may be wrong.');
    if (footerLine) this.notes.push(`Passed over: the text from line ${footerLine} on.`);

    return columns.map(({ position, ...samples }, index) => {
      const { name, unit } = this.#headings[position]!;
      const channel = { name: name || String(index + 1), ...samples };
      this.notes.push(...unitNotes(channel.name, unit?.symbol ?? ''));
      const axis = this.#axisOf(position);
      const timeBase = this.#timeBaseAt(axis);
      return timeBase ? { ...channel, ...timeBase } : this.#resampled(channel, axis);
    });
  }

  /** The nearest column of times or indices on the left, else the first on the right, else -1. */
  #axisOf(position: number): number {
    const left = this.#sinks.findLastIndex((sink, each) => each < position && sink instanceof TimeColumn);
    return left >= 0 ? left : this.#sinks.findIndex((sink) => sink instanceof TimeColumn);
  }

  /** Seconds in one unit of a column of times or indices. */
  #factorAt(axis: number): number {
    if (this.#roles[axis] === 'time') return this.#headings[axis]!.unit?.factor ?? 1;
    return this.#stated.sampleInterval ?? this.#givenInterval!;
  }

  #timeBaseAt(axis: number): TimeBase | undefined {
    const { sampleInterval: statedInterval, startTime = 0 } = this.#stated;
    const [times, factor] = [this.#sinks[axis], this.#factorAt(axis)];
    if (!(times instanceof TimeColumn)) return { sampleInterval: factor, startTime };
    const { firstRows, lastRows, columns } = this.#table;
    const isIndex = this.#roles[axis] === 'index';
    const cells = isIndex ? [] : [...firstRows, ...lastRows].map((row) => row[columns[axis]!] ?? '');
    const timeBase = timeBaseOf(
      this.#source,
      { times, cells, factor, statedInterval, givenInterval: this.#givenInterval },
      this.notes,
    );
    if (timeBase && isIndex) timeBase.startTime += startTime;
    else if (timeBase && !this.#headings[axis]!.unit && timeBase.sampleInterval >= 1e-4 && !this.#givenInterval)
      this.notes.push(`The times have no unit and are read as seconds. ${GIVE_SAMPLE_RATE} if they are not.`);
    return timeBase;
  }

  #resampled(channel: Pick<Waveform, 'name' | 'samples'>, axis: number): Waveform {
    const [kept, factor, sampleInterval] = [
      new KeptColumn(channel.samples.length),
      this.#factorAt(axis),
      this.#givenInterval!,
    ];
    readRows(
      this.#source,
      this.#table,
      this.#sinks.map((_, position) => (position === axis ? kept : IGNORE)),
    );
    const [first, step] = [kept.values[0]!, sampleInterval / factor];
    const count = Math.floor((kept.values.at(-1)! - first) / step + 1e-6) + 1;
    if (count > 100 * kept.values.length)
      throw this.#source.error('has far too few rows to be resampled at the given sample rate');
    this.#source.reserve(count);
    this.notes.push(
      'The time steps are uneven. The rows were resampled along straight lines, which can flatten peaks.',
    );
    return {
      ...channel,
      samples: resample(kept.values, channel.samples, step, count),
      sampleInterval,
      startTime: first * factor,
    };
  }
}

/** Reads columns of numbers, with whatever header a scope or a spreadsheet gave them. */
export function readCsv(source: Source, options: ReadOptions, sidecar?: Sidecar): CaptureFile {
  const table = findTable(source);
  if (!sidecar && holdsLevels(table)) return readChangesTable(source, table, options);
  const reader = new TableReader(source, table, options, sidecar);
  const channels = reader.read();
  return { format: sidecar?.format ?? formatOf(table), channels, notes: [...new Set(reader.notes)] };
}
