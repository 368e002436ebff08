import type { Command } from 'commander';
import { counted, formatRate, formatValue } from '../../../core/units.ts';
import { readCaptureFile } from '../../../drivers/files/read.ts';
import { type ChannelSummary, type FileSummary, summarise } from '../../../drivers/files/summary.ts';
import { print, table } from '../output.ts';
import { addReadOptions, readOptionsOf } from '../read-options.ts';

const HEADINGS = ['#', 'Channel', 'Samples', 'Rate', 'Start', 'Length', 'Min', 'Max', ''];

function channelRow(channel: ChannelSummary, index: number): string[] {
  const { name, samples, sampleInterval, startTime, min, max, gaps, segments, clipped, iq, edges } = channel;
  const unit = edges === undefined ? 'V' : 'count';
  const remarks = [
    edges !== undefined && `logic, ${counted(edges, 'edge')}`,
    iq && 'I and Q',
    segments > 1 && counted(segments, 'segment'),
    gaps > 0 && counted(gaps, 'missing sample'),
    clipped && 'clipped',
  ];
  return [
    String(index + 1),
    name,
    samples.toLocaleString('en'),
    formatRate(1 / sampleInterval),
    formatValue(startTime, 's'),
    formatValue(samples * sampleInterval, 's'),
    formatValue(min, unit),
    formatValue(max, unit),
    remarks.filter(Boolean).join(', '),
  ];
}

function describe({ format, channels, trace, sweep, notes }: FileSummary): string[] {
  const lines = [format];
  if (channels.length > 0) lines.push(...table([HEADINGS, ...channels.map(channelRow)]));
  if (trace) lines.push(`${counted(trace.frames, 'frame')} of Type ${trace.types.join(' and ')}`);
  if (sweep) {
    const range = `${formatValue(sweep.startHz, 'Hz')} to ${formatValue(sweep.stopHz, 'Hz')}`;
    lines.push(
      `S11 at ${counted(sweep.points, 'point')} from ${range}, against ${formatValue(sweep.referenceOhms, 'Ω')}`,
    );
  }
  return [...lines, ...notes.map((note) => `Note: ${note}`)];
}

export function define(command: Command): void {
  addReadOptions(command)
    .description('describe a capture, a trace or a sweep')
    .argument('<file>', 'a file saved by an oscilloscope, a sniffer or a network analyser')
    .action(async (path: string) => {
      const summary = summarise(await readCaptureFile(path, readOptionsOf(command)));
      print(command, summary, () => describe(summary));
    });
}
