import type { Waveform } from '../../core/signal/waveform.ts';
import type { CaptureFile, LogicRecord } from './capture-file.ts';

export interface ChannelSummary {
  name: string;
  samples: number;
  sampleInterval: number;
  startTime: number;
  /** Of the samples that have a value; for an IQ recording, of the in-phase part. */
  min: number;
  max: number;
  /** Samples that have no value. */
  gaps: number;
  segments: number;
  clipped: boolean;
  iq: boolean;
  /** Set for a logic channel, whose values are 0 and 1. */
  edges?: number;
}

/** What a file holds, without the data. */
export interface FileSummary {
  format: string;
  channels: ChannelSummary[];
  trace?: { frames: number; types: string[]; timing: CaptureFile['frameTiming'] };
  sweep?: { points: number; startHz: number; stopHz: number; referenceOhms: number };
  notes: string[];
}

function summariseChannel({
  name,
  samples,
  sampleInterval,
  startTime,
  segmentStarts,
  clipped = false,
  quadrature,
}: Waveform): ChannelSummary {
  let [min, max, gaps] = [Infinity, -Infinity, 0];
  for (let index = 0; index < samples.length; index++) {
    const value = samples[index]!;
    if (value < min) min = value;
    if (value > max) max = value;
    if (Number.isNaN(value)) gaps++;
  }
  const segments = segmentStarts?.length ?? 1;
  return {
    name,
    samples: samples.length,
    sampleInterval,
    startTime,
    min,
    max,
    gaps,
    segments,
    clipped,
    iq: quadrature !== undefined,
  };
}

function summariseLogic({ channels, sampleInterval, start, end }: LogicRecord): ChannelSummary[] {
  const common = {
    samples: Math.round((end - start) / sampleInterval) + 1,
    sampleInterval,
    startTime: start,
    gaps: 0,
    segments: 1,
    clipped: false,
    iq: false,
  };
  return channels.map(({ name, startsHigh, edges }) => ({
    name,
    ...common,
    min: Number(startsHigh && edges.length === 0),
    max: Number(startsHigh || edges.length > 0),
    edges: edges.length,
  }));
}

export function summarise({ format, channels, logic, frames, frameTiming, sweep, notes }: CaptureFile): FileSummary {
  return {
    format,
    channels: [...(logic ? summariseLogic(logic) : []), ...channels.map(summariseChannel)],
    trace: frames && {
      frames: frames.length,
      types: [...new Set(frames.map(({ type }) => type))].sort(),
      timing: frameTiming,
    },
    sweep: sweep && {
      points: sweep.frequencyHz.length,
      startHz: sweep.frequencyHz[0]!,
      stopHz: sweep.frequencyHz.at(-1)!,
      referenceOhms: sweep.referenceOhms,
    },
    notes,
  };
}
