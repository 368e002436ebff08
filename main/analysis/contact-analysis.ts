// A capture of a card's contacts, decoded and judged.
import type { AnalysisReport } from '../../core/analysis/report.ts';
import type { AnalysisSettings } from '../../core/analysis/settings.ts';
import { type Decoded, decodeLines } from '../../core/iso7816/decode/decode.ts';
import { exchangesIn } from '../../core/iso7816/exchanges.ts';
import { type FollowedFrame, follow, timingsOf, violationsIn } from '../../core/iso7816/rules.ts';
import { framesInWords } from '../../core/iso7816/wording.ts';
import { judge } from '../../core/judging/judge.ts';
import type { Instance } from '../../core/judging/measurement.ts';
import type { CaptureFile } from '../../drivers/files/capture-file.ts';
import { type ContactLines, contactLinesOf, isContactCapture } from '../../drivers/files/contact-lines.ts';
import { LINE_LIMITS } from '../../plans/shared/contact/limits.ts';
import { measured } from '../../plans/shared/contact/quantities.ts';

export interface ContactAnalysis extends Decoded {
  lines: ContactLines;
  frames: FollowedFrame[];
}

export function asksForContacts(file: CaptureFile, { signal, io, clk, rst, channel }: AnalysisSettings): boolean {
  return (
    signal === 'contact' ||
    (io ?? clk ?? rst) !== undefined ||
    (signal === undefined && channel === undefined && isContactCapture(file))
  );
}

export function analyseContacts(file: CaptureFile, settings: AnalysisSettings): ContactAnalysis {
  const lines = contactLinesOf(file, settings);
  const decoded = decodeLines(lines);
  return { ...decoded, lines, frames: follow(decoded.frames) };
}

function violationsOf(frames: readonly FollowedFrame[]): Instance[] {
  const violations = violationsIn(frames);
  if (!violations[0]) return [{ value: 0 }];
  const { frame, expected, received } = violations[0];
  const { start, end } = frames[frame]!;
  const spot = { trace: 'capture', title: `Frame ${frame + 1}`, frame, expected, received };
  return [{ value: new Set(violations.map((each) => each.frame)).size, start, end, spot }];
}

export function reportOnContacts(
  file: CaptureFile,
  { lines, frames, resolution, problems, notes }: ContactAnalysis,
): AnalysisReport {
  const timings = (['card', 'reader'] as const).flatMap((end) =>
    timingsOf(resolution === undefined ? [] : [{ frames, resolution }], end).map((each) => ({
      ...each,
      label: `${each.label} (${end})`,
    })),
  );
  const measurements = frames.length > 0 ? [...timings, measured('frames.violations', violationsOf(frames))] : [];
  const exchanges = exchangesIn(frames);
  const answer = frames.find(({ message }) => message.name === 'ATR');
  return {
    ...judge({ measurements, problems }, LINE_LIMITS),
    format: file.format,
    holds: 'contacts',
    limits: 'iso7816-3',
    frames: [],
    undecoded: [],
    apdus: [],
    findings: [],
    contact: {
      atr: answer ? String(answer.message.hex) : null,
      tpdus: exchanges.map(({ command, response = '' }) => command + response),
      channels: { io: lines.io.name, clk: lines.clk?.name, rst: lines.rst?.name },
      clockHz: answer?.clockHz,
      frames: framesInWords(frames),
      exchanges,
    },
    problems,
    notes: [...file.notes, ...notes],
  };
}
