// The capture that the window has open. It lives in a thread of its own, and only views of it leave.
import type { Analysis } from '../../core/analysis/analysis.ts';
import type { AnalysisReport } from '../../core/analysis/report.ts';
import { resonanceFigure } from '../../core/analysis/resonance.ts';
import type { AnalysisSettings, FileHints } from '../../core/analysis/settings.ts';
import { InputError } from '../../core/errors.ts';
import type { Figure } from '../../core/figure.ts';
import type { Progress } from '../../core/signal/envelope.ts';
import { timeAt } from '../../core/signal/waveform.ts';
import { decodeWaveform } from '../../db/captures.ts';
import type { CaptureFile } from '../../drivers/files/capture-file.ts';
import { pickChannel, readCaptureFile } from '../../drivers/files/read.ts';
import { LIMIT_SETS } from '../../plans/limit-sets/limit-sets.ts';
import { analyseFile, reportOn } from '../analysis/analyse-file.ts';
import { EXPORTS, type ExportKind } from '../analysis/exports.ts';
import { type PlotRequest, RecordPlot } from '../analysis/record-plot.ts';

export interface CaptureView {
  report: AnalysisReport;
  /** The times of the first and the last sample. Absent for a trace or a sweep. */
  record?: { range: [number, number]; samples: number; sampleInterval: number };
  sweep?: Figure;
}

interface Open {
  file: CaptureFile;
  analysed?: { key: string; analysis: Analysis; plot?: RecordPlot };
  report?: AnalysisReport;
}

let open: Open | undefined;

function opened(): Open {
  if (!open) throw new InputError('The capture is no longer open. Open it again.');
  return open;
}

export async function load(
  source: { path: string; hints: FileHints } | { stored: Uint8Array },
  onProgress: Progress,
): Promise<{ channels: string[] }> {
  open = undefined;
  const file: CaptureFile =
    'stored' in source
      ? { format: 'Stored evidence', channels: [await decodeWaveform(source.stored)], notes: [] }
      : await readCaptureFile(source.path, { ...source.hints, onProgress });
  open = { file };
  return { channels: file.channels.map(({ name }) => name) };
}

export function analyse(settings: AnalysisSettings, onProgress: Progress): CaptureView {
  const capture = opened();
  const { file } = capture;
  const waveform = file.channels.length > 0 ? pickChannel(file, settings.channel) : undefined;
  // Other limits need no new analysis, except that they choose the sidebands' window.
  const key = JSON.stringify({ ...settings, limits: settings.signal === 'sense' && settings.limits });
  if (capture.analysed?.key !== key) {
    capture.analysed = undefined;
    const analysis = analyseFile(file, settings, onProgress);
    capture.analysed = { key, analysis, plot: waveform && new RecordPlot(waveform, analysis) };
  }
  capture.report = reportOn(file, capture.analysed.analysis, settings);
  return {
    report: capture.report,
    record: waveform && {
      range: [waveform.startTime, timeAt(waveform, waveform.samples.length - 1)],
      samples: waveform.samples.length,
      sampleInterval: waveform.sampleInterval,
    },
    sweep: file.sweep && resonanceFigure(file.sweep),
  };
}

/** One figure for each lane, top to bottom. They share their time axis. */
export function plot(request: PlotRequest): Figure[] {
  const { analysed, report } = opened();
  return analysed?.plot && report ? [analysed.plot.figure(request, LIMIT_SETS[report.limits])] : [];
}

/** The times that show the pause or edge nearest to this one. */
export function edgeNear({ time }: { time: number }): [number, number] | undefined {
  const { analysed, report } = opened();
  return report && analysed?.plot?.marksNear(time, LIMIT_SETS[report.limits])?.x;
}

export function exported({ kind }: { kind: ExportKind }): Uint8Array {
  const { report } = opened();
  if (!report) throw new InputError('The capture has not been analysed.');
  return EXPORTS[kind](report);
}
