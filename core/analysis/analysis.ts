import type { Frame, NamedFrame } from '../iso14443/frame.ts';
import type { Interval } from '../iso14443/line-code.ts';
import { nameFrames } from '../iso14443/naming.ts';
import type { RuleFinding } from '../iso14443/rules/rule.ts';
import { type Judgement, judge } from '../judging/judge.ts';
import type { Limit } from '../judging/limit.ts';
import type { Measurement } from '../judging/measurement.ts';
import type { Waveform } from '../signal/waveform.ts';
import type { Edge } from './edge.ts';
import type { SignalKind } from './envelope-of.ts';
import { analyseProtocol } from './protocol.ts';
import { measurementsOf } from './quantities.ts';

/** What a record shows, before any limit is consulted. */
export interface Analysis {
  kind?: SignalKind;
  envelope?: Waveform;
  frames: NamedFrame[];
  /** Modulation that makes no frame. */
  undecoded: Interval[];
  edges: Edge[];
  findings: RuleFinding[];
  /** Only the quantities that were found. `pick` chooses among them. */
  measurements: Measurement[];
  /** Faults of the record as a signal: clipped, undersampled, no carrier. */
  problems: string[];
  /** Faults of the record as an exchange: cut or damaged frames. A test of edges alone can do without whole frames. */
  frameProblems: string[];
}

export function emptyAnalysis(problems: string[] = []): Analysis {
  return { frames: [], undecoded: [], edges: [], findings: [], measurements: [], problems, frameProblems: [] };
}

/** A sniffer's times are too coarse to judge, so only the protocol is. */
export function analyseTrace(sniffed: readonly Frame[]): Analysis {
  const frames = nameFrames(sniffed);
  const { findings, measured, problems } = analyseProtocol(frames);
  return { ...emptyAnalysis(), frames, findings, measurements: measurementsOf(measured), frameProblems: problems };
}

/** Judges all that a record shows. What is only information elsewhere counts where these limits bound it. */
export function judgeAnalysis(
  { measurements, problems, frameProblems }: Analysis,
  limits: readonly Limit[],
): Judgement {
  const counts = (each: Measurement): boolean => limits.some(({ quantity }) => quantity === each.name);
  return judge(
    {
      measurements: measurements.map((each) => (counts(each) ? { ...each, use: 'result' } : each)),
      problems: [...problems, ...frameProblems],
    },
    limits,
  );
}
