// The capture that the window has open. It lives in a thread of its own, and only views of it leave.
import type { Analysis } from '../../core/analysis/analysis.ts';
import type { AnalysisReport } from '../../core/analysis/report.ts';
import { resonanceFigure } from '../../core/analysis/resonance.ts';
import type { AnalysisSettings, FileHints } from '../../core/analysis/settings.ts';
import { InputError } from '../../core/errors.ts';
import type { Figure } from '../../core/figure.ts';
import type { Limit } from '../../core/judging/limit.ts';
import type { Progress } from '../../core/signal/envelope.ts';
import { timeAt } from '../../core/signal/waveform.ts';
import { decodeWaveform } from '../../db/captures.ts';
import type { CaptureFile } from '../../drivers/files/capture-file.ts';
import { channelNamesOf } from '../../drivers/files/contact-lines.ts';
import { pickChannel, readCaptureFile } from '../../drivers/files/read.ts';
import { LIMIT_SETS } from '../../plans/limit-sets/limit-sets.ts';
import { analyseFile, reportOn } from '../analysis/analyse-file.ts';
import { analyseContacts, asksForContacts, reportOnContacts } from '../analysis/contact-analysis.ts';
import { ContactPlot } from '../analysis/contact-plot.ts';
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
  contacts?: ContactPlot;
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
  return { channels: channelNamesOf(file) };
}

function viewOfContacts(capture: Open, settings: AnalysisSettings): CaptureView {
  const analysis = analyseContacts(capture.file, settings);
  const report = reportOnContacts(capture.file, analysis);
  Object.assign(capture, { report, analysed: undefined, contacts: new ContactPlot(analysis, report.contact!) });
  const { start, end, sampleInterval } = analysis.lines;
  return {
    report,
    record: { range: [start, end], samples: Math.round((end - start) / sampleInterval) + 1, sampleInterval },
  };
}

export function analyse(settings: AnalysisSettings, onProgress: Progress): CaptureView {
  const capture = opened();
  const { file } = capture;
  capture.contacts = undefined;
  if (asksForContacts(file, settings)) return viewOfContacts(capture, settings);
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

function limitsInUse(): readonly Limit[] {
  const limits = opened().report?.limits;
  return limits === undefined || limits === 'iso7816-3' ? [] : LIMIT_SETS[limits];
}

/** One figure for each lane, top to bottom. They share their time axis. */
export function plot(request: PlotRequest): Figure[] {
  const { analysed, contacts } = opened();
  if (contacts) return [contacts.figure(request.range)];
  return analysed?.plot ? [analysed.plot.figure(request, limitsInUse())] : [];
}

/** The times that show the pause or edge nearest to this one. */
export function edgeNear({ time }: { time: number }): [number, number] | undefined {
  return opened().analysed?.plot?.marksNear(time, limitsInUse())?.x;
}

export function exported({ kind }: { kind: ExportKind }): Uint8Array {
  const { report } = opened();
  if (!report) throw new InputError('The capture has not been analysed.');
  return EXPORTS[kind](report);
}
