// An analysis as files for other programs.
import type { AnalysisReport, ContactReport } from '../../core/analysis/report.ts';
import { writePcapng } from '../../drivers/files/traces/write-pcapng.ts';

type Cell = string | number | boolean | null | undefined;

/** A spreadsheet would run text that starts like a formula. An apostrophe keeps it text. */
function cellOf(value: Cell): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = /^[\s=+\-@]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The byte-order mark makes Excel read UTF-8. */
function csvOf(rows: readonly Cell[][]): Uint8Array {
  return Buffer.from(`\ufeff${rows.map((row) => `${row.map(cellOf).join(',')}\r\n`).join('')}`);
}

function contactFramesCsv({ frames }: ContactReport): Uint8Array {
  return csvOf([
    ['start (s)', 'end (s)', 'from', 'bytes', 'name', 'explanation', 'findings'],
    ...frames.map(({ start, end, from, hex, name, explanation, findings }) => [
      start,
      end,
      from,
      hex && `0x${hex}`,
      name,
      explanation,
      findings.join(' '),
    ]),
  ]);
}

function framesCsv({ frames, contact }: AnalysisReport): Uint8Array {
  if (contact) return contactFramesCsv(contact);
  return csvOf([
    [
      'start (s)',
      'end (s)',
      'direction',
      'type',
      'bit rate (kbit/s)',
      'bytes',
      'name',
      'CRC right',
      'explanation',
      'damage',
    ],
    // Bare hexadecimal would turn into numbers: 0400 into 400, and 50E3 into 50000.
    ...frames.map(({ start, end, direction, type, bitRate, hex, name, crcOk, explanation, damage }) => [
      ...[start, end, direction, type, bitRate],
      ...[hex && `0x${hex}`, name, crcOk, explanation, damage],
    ]),
  ]);
}

function measurementsCsv({ measurements }: AnalysisReport): Uint8Array {
  return csvOf([
    [
      ...['name', 'label', 'unit', 'count', 'min', 'mean', 'max', 'worst', 'worst at (s)', 'margin'],
      ...['limit min', 'limit max', 'limit source', 'limit status', 'verdict', 'reason'],
    ],
    ...measurements.map(({ name, label, unit, count, min, mean, max, worst, limit, verdict, reason }) => [
      ...[name, label, unit, count, min, mean, max, worst?.value, worst?.start, worst?.margin],
      ...[limit?.min, limit?.max, limit?.source, limit?.status, verdict, reason],
    ]),
  ]);
}

export const EXPORTS = {
  frames: framesCsv,
  measurements: measurementsCsv,
  json: (report: AnalysisReport): Uint8Array => Buffer.from(`${JSON.stringify(report, null, 2)}\n`),
  pcapng: ({ frames }: AnalysisReport): Uint8Array => writePcapng(frames),
};

export type ExportKind = keyof typeof EXPORTS;
