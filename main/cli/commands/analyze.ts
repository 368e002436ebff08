import { type Command, Option } from 'commander';
import type { AnalysisReport, ContactReport } from '../../../core/analysis/report.ts';
import { type AnalysisSettings, DEFAULT_LIMIT_SET, LIMIT_SET_TITLES } from '../../../core/analysis/settings.ts';
import { InputError } from '../../../core/errors.ts';
import { END_WORDS } from '../../../core/iso7816/wording.ts';
import { describeFinding } from '../../../core/iso14443/rules/check.ts';
import { VERDICT_WORDS } from '../../../core/judging/verdict.ts';
import { measurementText } from '../../../core/judging/wording.ts';
import { formatInstant, parseTypedNumber } from '../../../core/units.ts';
import { readCaptureFile } from '../../../drivers/files/read.ts';
import { analyseFile, reportOn } from '../../analysis/analyse-file.ts';
import { analyseContacts, asksForContacts, reportOnContacts } from '../../analysis/contact-analysis.ts';
import { EXPORTS, type ExportKind } from '../../analysis/exports.ts';
import { exitStatusOf, print, progressOnTerminal, table } from '../output.ts';
import { addReadOptions, readOptionsOf } from '../read-options.ts';
import { refuseToOverwrite, writerFor } from '../write-file.ts';

const LONGEST_HEX_SHOWN = 48;
const EXPORT_OPTIONS: Record<string, ExportKind> = {
  framesCsv: 'frames',
  measurementsCsv: 'measurements',
  pcapng: 'pcapng',
};

function parseField(text: string): number {
  const fieldAPerM = parseTypedNumber(text, 'A/m');
  if (!(fieldAPerM > 0)) throw new InputError('The field strength must be more than 0 A/m.');
  return fieldAPerM;
}

function settingsOf(command: Command): AnalysisSettings {
  const { channel, limits, signal, field, window, coil, io, clk, rst } = command.opts();
  if ((io ?? clk ?? rst) !== undefined && (channel || coil || (signal ?? 'contact') !== 'contact'))
    throw new InputError('--io, --clk and --rst are for a contact capture, and go with no other choice of signal.');
  if (signal !== 'sense' && (field || window)) throw new InputError('--field and --window need --signal sense.');
  if (signal === 'sense' && coil) throw new InputError('--coil needs --signal field.');
  return {
    channel,
    limits,
    signal,
    io,
    clk,
    rst,
    fieldAPerM: field,
    window: window && Number(window),
    coil: coil && Number(coil),
  };
}

function shortened(hex: string): string {
  return hex.length > LONGEST_HEX_SHOWN ? `${hex.slice(0, LONGEST_HEX_SHOWN)}…` : hex;
}

function frameLines({ frames, apdus, findings }: AnalysisReport): string[] {
  if (frames.length === 0) return [];
  const rows = frames.map(({ start, direction, type, bitRate, name, hex, crcOk, explanation, damage }, index) => [
    String(index + 1),
    formatInstant(start),
    direction === 'pcd' ? 'Reader' : 'Card',
    `${type} ${bitRate}`,
    name,
    shortened(hex),
    [explanation, crcOk === false && 'wrong CRC', damage].filter(Boolean).join('; '),
  ]);
  return [
    ...table([['#', 'Start', 'From', 'Link', 'Frame', 'Bytes', ''], ...rows]),
    ...apdus.map(
      ({ command = '?', response = '?', firstFrame }) => `APDU from frame ${firstFrame + 1}: ${command} → ${response}`,
    ),
    ...findings.map((finding) => `Frame ${finding.frame + 1}: ${describeFinding(finding)}`),
    '',
  ];
}

function contactLines({ channels, frames, exchanges }: ContactReport): string[] {
  const rows = frames.map(({ start, from, name, hex, explanation, findings }, index) => [
    String(index + 1),
    formatInstant(start),
    END_WORDS[from],
    name,
    shortened(hex),
    [explanation, ...findings].filter(Boolean).join(' '),
  ]);
  return [
    `Channels: I/O ${channels.io}, CLK ${channels.clk ?? 'none'}, RST ${channels.rst ?? 'none'}`,
    ...(rows.length > 0 ? table([['#', 'Start', 'From', 'Frame', 'Bytes', ''], ...rows]) : []),
    ...exchanges.map(
      ({ start, command, response = '?' }) => `Command at ${formatInstant(start)}: ${command} → ${response}`,
    ),
    '',
  ];
}

function measurementLines({ measurements }: AnalysisReport): string[] {
  if (measurements.length === 0) return [];
  const rows = measurements.map((measurement) => {
    const { value, limit, margin, flag } = measurementText(measurement);
    const { label, count, verdict, reason } = measurement;
    const remarks = [reason, flag && measurement.limit?.status !== 'unknown' && `limit ${flag}`]
      .filter(Boolean)
      .join('; ');
    return [label, String(count), value, limit, margin, verdict ? VERDICT_WORDS[verdict] : '', remarks];
  });
  return [...table([['Measurement', 'Count', 'Worst', 'Limit', 'Margin', 'Verdict', ''], ...rows]), ''];
}

function describe(report: AnalysisReport): string[] {
  const { verdict, reason = '', limits, problems, notes } = report;
  return [
    ...(report.contact ? contactLines(report.contact) : frameLines(report)),
    ...measurementLines(report),
    ...[...notes, ...problems.filter((problem) => !reason.includes(problem))].map((note) => `Note: ${note}`),
    `${VERDICT_WORDS[verdict]} (${limits === 'iso7816-3' ? 'ISO/IEC 7816-3' : LIMIT_SET_TITLES[limits]}). ${reason}`.trimEnd(),
  ];
}

export function define(command: Command): void {
  const choice = (flags: string, description: string, choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  command
    .description('decode and judge a capture, a trace or a sweep')
    .argument('<file>', 'a file saved by an oscilloscope, a sniffer or a network analyser')
    .option('--channel <channel>', 'its number, from 1, or its name')
    .addOption(
      choice('--limits <set>', 'the limits to judge by', Object.keys(LIMIT_SET_TITLES)).default(DEFAULT_LIMIT_SET),
    )
    .addOption(
      choice('--signal <signal>', 'the field (usual), the sense coils’ bridge, or a card’s contacts', [
        'field',
        'sense',
        'contact',
      ]),
    )
    .option('--io <channel>', 'the channel of I/O, in a contact capture')
    .option('--clk <channel>', 'the channel of CLK, or none')
    .option('--rst <channel>', 'the channel of RST, or none')
    .option('--field <A/m>', 'the field strength, for --signal sense', parseField)
    .addOption(choice('--window <year>', 'the edition whose DFT window gives the sidebands', ['2001', '2011']))
    .addOption(
      choice('--coil <number>', 'the calibration coil that was recorded, to measure the field strength', ['1', '2']),
    )
    .option('--frames-csv <file>', 'write the frames as CSV')
    .option('--measurements-csv <file>', 'write the measurements as CSV')
    .option('--pcapng <file>', 'write the frames for Wireshark');
  addReadOptions(command).action(async (path: string, options: Record<string, string>) => {
    const settings = settingsOf(command);
    const exports = [];
    for (const [option, kind] of Object.entries(EXPORT_OPTIONS)) {
      const target = options[option];
      if (target === undefined) continue;
      await refuseToOverwrite(path, target);
      exports.push({ kind, write: await writerFor(target) });
    }
    const file = await readCaptureFile(path, { ...readOptionsOf(command), onProgress: progressOnTerminal('Reading') });
    const onProgress = progressOnTerminal('Analysing');
    const report = asksForContacts(file, settings)
      ? reportOnContacts(file, analyseContacts(file, settings))
      : reportOn(file, analyseFile(file, settings, onProgress), settings);
    if (report.contact && options.pcapng) throw new InputError('--pcapng writes contactless frames only.');
    onProgress?.(1);
    for (const { kind, write } of exports) await write(EXPORTS[kind](report));
    print(command, report, () => describe(report));
    process.exitCode = exitStatusOf(report.verdict);
  });
}
