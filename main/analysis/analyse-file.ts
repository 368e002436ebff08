import { analyseWaveform } from '../../core/analysis/analyse-waveform.ts';
import { type Analysis, analyseTrace, emptyAnalysis, judgeAnalysis } from '../../core/analysis/analysis.ts';
import type { AnalysisReport } from '../../core/analysis/report.ts';
import { analyseSweep } from '../../core/analysis/resonance.ts';
import { type AnalysisSettings, DEFAULT_LIMIT_SET } from '../../core/analysis/settings.ts';
import { analyseSidebands } from '../../core/analysis/sidebands.ts';
import { isProbe } from '../../core/bench/contact-roles.ts';
import { InputError } from '../../core/errors.ts';
import { apdusOf } from '../../core/iso14443/apdus.ts';
import type { Progress } from '../../core/signal/envelope.ts';
import type { CaptureFile } from '../../drivers/files/capture-file.ts';
import { pickChannel } from '../../drivers/files/read.ts';
import { LIMIT_SETS } from '../../plans/limit-sets/limit-sets.ts';

/** It is only shown. Its step has measured it, beside VCC. */
function isOneContact({ channels }: CaptureFile): boolean {
  return channels.length === 1 && isProbe(channels[0]!.name);
}

export function analyseFile(file: CaptureFile, settings: AnalysisSettings, onProgress?: Progress): Analysis {
  if (file.frames) return analyseTrace(file.frames);
  if (file.sweep) return analyseSweep(file.sweep);
  const { channel, signal, fieldAPerM, coil, limits, window = limits === 'iso14443-2016' ? 2011 : 2001 } = settings;
  const waveform = pickChannel(file, channel);
  if (isOneContact(file)) return emptyAnalysis();
  if (signal !== 'sense') return analyseWaveform(waveform, { coil, onProgress });
  if (!fieldAPerM) {
    throw new InputError(
      'The limit on the sidebands depends on the field strength. Give it in A/m (--field on the command line).',
    );
  }
  return analyseSidebands(waveform, { fieldAPerM, window });
}

function notesOn(file: CaptureFile, { channel }: AnalysisSettings): string[] {
  const names = file.channels.map(({ name }) => name);
  if (file.frames) return ['A trace shows no waveforms, so the verdict covers the protocol alone.'];
  if (names.length < 2 || channel !== undefined) return [];
  return [`The first channel was analysed. The file has: ${names.join(', ')}.`];
}

export function reportOn(file: CaptureFile, analysis: Analysis, settings: AnalysisSettings): AnalysisReport {
  const { frames, undecoded, findings, kind } = analysis;
  const { limits = DEFAULT_LIMIT_SET } = settings;
  const problems = [...analysis.problems, ...analysis.frameProblems];
  const judgement = judgeAnalysis(analysis, LIMIT_SETS[limits]);
  if (file.sweep && problems.length === 0) {
    judgement.reason = 'No standard limits the resonance frequency. Compare it with the range that the maker declares.';
  }
  return {
    ...judgement,
    format: file.format,
    channel: file.channels.length > 0 ? pickChannel(file, settings.channel).name : undefined,
    holds: file.frames ? 'trace' : file.sweep ? 'sweep' : isOneContact(file) ? 'one contact' : kind,
    limits,
    frames,
    undecoded,
    apdus: apdusOf(frames),
    findings,
    problems,
    notes: [...file.notes, ...notesOn(file, settings)],
  };
}
