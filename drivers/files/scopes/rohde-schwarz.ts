import type { Waveform } from '../../../core/signal/waveform.ts';
import type { CaptureFile, ReadOptions } from '../capture-file.ts';
import { readCsv } from '../csv/csv.ts';
import { bytesOf, type Encoding, equalSegments, type Run, readSamples, type Scale } from '../samples.ts';
import { type Source, withSource } from '../source.ts';
import { isText } from '../text.ts';
import { spectrumError } from '../wording.ts';
import { filesBeside, isSettings, readSettings, type Settings, stemOf } from './rohde-schwarz-settings.ts';

const HEADER_BYTES = 8;
/** By the code with which the samples' file begins. The last has a time before each row. */
const FORMATS: Record<number, { encoding: Encoding; timeBytes: number }> = {
  0: { encoding: 'i8', timeBytes: 0 },
  1: { encoding: 'i16', timeBytes: 0 },
  4: { encoding: 'f32', timeBytes: 0 },
  6: { encoding: 'f32', timeBytes: 8 },
};

interface Export {
  /** The channels, each with its place in the settings' lists where there are several. */
  inputs: { name: string; slot?: number }[];
  count: number;
  acquisitions: number;
  sampleInterval: number;
  startTime: number;
  number(key: string, slot?: number): number;
}

function exportOf(source: Source, settings: Settings): Export {
  const text = (key: string, slot?: number): string =>
    (slot === undefined ? settings.get(key)?.[0] : settings.get(`MultiChannel${key}`)?.[slot]) ?? '';
  const number = (key: string, slot?: number): number => Number(text(key, slot) || Number.NaN);
  if (/SPECTRUM/.test(text('SourceType'))) throw spectrumError(source);
  if (number('InterleavedTraceCount') > 1)
    throw source.error('holds a peak-detect or envelope record. Save a channel in the Sample mode');
  const states = settings.get('MultiChannelExportState') ?? [];
  const slots =
    text('MultiChannelExport') === 'ON' ? states.flatMap((state, slot) => (state === 'ON' ? [slot] : [])) : [undefined];
  const inputs = slots.map((slot, index) => ({
    slot,
    name: text('Source', slot).replace(/(_TR|WFM|W)1$/, '') || String(index + 1),
  }));
  const count = number('SignalRecordLength') || number('RecordLength');
  const [startTime, acquisitions] = [number('XStart'), number('NumberOfAcquisitions') || 1];
  if (
    ![count, acquisitions].every((each) => Number.isInteger(each) && each > 0) ||
    inputs.length === 0 ||
    Number.isNaN(startTime)
  )
    throw source.error('comes with settings that lack its channels, its length or its start');
  // With interpolation, Resolution is that of the converter and not of the samples saved.
  const sampleInterval = Number(((number('XStop') - startTime) / count).toPrecision(12)) || number('Resolution');
  return { inputs, count, acquisitions, sampleInterval, startTime, number };
}

function scaleOf({ number }: Export, encoding: Encoding, slot?: number): Scale {
  if (encoding === 'f32') return {};
  const [voltsPerDivision, stated] = [number('VerticalScale', slot), number('NofQuantisationLevels')];
  const levels = encoding === 'i16' && stated <= 256 ? stated * 256 : stated;
  const rail = encoding === 'i16' ? 127 * 256 : 127;
  return {
    gain: (voltsPerDivision * number('VerticalDivisionCount')) / levels,
    bias: number('VerticalOffset', slot) - number('VerticalPosition', slot) * voltsPerDivision,
    rails: [-rail, rail],
  };
}

function readBinary(source: Source, saved: Export): CaptureFile {
  const { inputs, count, acquisitions, sampleInterval, startTime } = saved;
  const header = source.bytes(0, HEADER_BYTES);
  const [format, rows] = [FORMATS[header.readUInt32LE(0)], header.readUInt32LE(4)];
  const settling = saved.number('LeadingSettlingSamples') || 0;
  const mismatch = source.error('does not match the settings saved beside it');
  if (!format || settling < 0 || settling + count > rows) throw mismatch;
  const { encoding, timeBytes } = format;
  const stride = timeBytes + inputs.length * bytesOf(encoding);
  source.need(HEADER_BYTES, acquisitions * rows * stride);
  if (source.size !== HEADER_BYTES + acquisitions * rows * stride) throw mismatch;
  const channels = inputs.map(({ name, slot }, index): Waveform => {
    const offset = HEADER_BYTES + settling * stride + timeBytes + index * bytesOf(encoding);
    const run: Run = { offset, count, encoding, stride, ...scaleOf(saved, encoding, slot) };
    const offsets = Array.from({ length: acquisitions }, (_, acquisition) => offset + acquisition * rows * stride);
    return {
      name,
      ...readSamples(source, run, offsets),
      sampleInterval,
      startTime,
      ...equalSegments(acquisitions, count),
    };
  });
  return { format: 'Rohde & Schwarz .bin', channels, notes: [] };
}

function readWith(source: Source, settings: Settings, options: ReadOptions): CaptureFile {
  const saved = exportOf(source, settings);
  if (!isText(source.head)) return readBinary(source, saved);
  const { inputs, count, acquisitions, sampleInterval, startTime } = saved;
  const names = inputs.map(({ name }) => name);
  const file = readCsv(source, options, {
    format: 'Rohde & Schwarz CSV',
    names,
    rows: count * acquisitions,
    sampleInterval,
    startTime,
  });
  const rows = file.channels[0]!.samples.length;
  if (rows === count * acquisitions)
    return {
      ...file,
      channels: file.channels.map((channel) => ({ ...channel, ...equalSegments(acquisitions, count) })),
    };
  // Some firmware writes the settling samples into the table too.
  if (rows !== saved.number('SignalHardwareRecordLength'))
    throw source.error('does not match the settings saved beside it');
  const settling = saved.number('LeadingSettlingSamples') || 0;
  const channels = file.channels.map((channel) => ({
    ...channel,
    samples: channel.samples.subarray(settling, settling + count),
    startTime,
  }));
  return { ...file, channels };
}

/** Reads the pair, given its settings. */
export async function readFromSettings(source: Source, options: ReadOptions): Promise<CaptureFile> {
  const settings = readSettings(source);
  const endings = source.head.includes('<Database') ? ['.Wfm.bin', '.Wfm.csv'] : ['.Wfm.csv', '.Wfm.bin'];
  const [path] = filesBeside(source, endings);
  if (!path)
    throw source.error(
      `holds only the settings of a Rohde & Schwarz capture. Add ${stemOf(source)}${endings[0]}, which holds its samples`,
    );
  return withSource(path, (samples) => readWith(samples, settings, options), options.onProgress);
}

/** Reads the pair, given its samples. A table can do without settings where it has times. */
export async function readFromSamples(source: Source, options: ReadOptions): Promise<CaptureFile> {
  const isTable = isText(source.head);
  for (const path of filesBeside(source, isTable ? ['.csv', '.bin'] : ['.bin', '.csv'])) {
    const settings = await withSource(path, (beside) => isSettings(beside) && readSettings(beside));
    if (settings) return readWith(source, settings, options);
  }
  if (isTable) return readCsv(source, options);
  throw source.error(
    `holds only the samples of a Rohde & Schwarz capture. Add ${stemOf(source)}.bin, which holds its settings`,
  );
}
