import type { FileHints } from '../../core/analysis/settings.ts';
import type { Frame } from '../../core/iso14443/frame.ts';
import type { Sweep } from '../../core/signal/sweep.ts';
import type { Switching } from '../../core/signal/two-level.ts';
import type { Waveform } from '../../core/signal/waveform.ts';

export interface LogicChannel extends Switching {
  name: string;
}

/** A logic analyser's channels. Times are in seconds. */
export interface LogicRecord {
  channels: LogicChannel[];
  sampleInterval: number;
  start: number;
  end: number;
}

/** What a file holds, whatever wrote it. */
export interface CaptureFile {
  /** For people: "Keysight CSV". */
  format: string;
  channels: Waveform[];
  logic?: LogicRecord;
  /** A sniffed trace. */
  frames?: Frame[];
  /**
   * Set with `frames`. Neither kind is fit for judging timing: `approximate` times are a sniffer's, good to a microsecond
   * or so, and `unreliable` ones give no more than the order of the frames.
   */
  frameTiming?: 'approximate' | 'unreliable';
  sweep?: Sweep;
  /** What the reader assumed or passed over, for the user to see. */
  notes: string[];
}

export interface ReadOptions extends FileHints {
  /** Called with the share of the file read so far. */
  onProgress?(share: number): void;
}

export const MAX_FILE_BYTES = 4 * 2 ** 30;
/** Over all the channels of a file. */
export const MAX_SAMPLES = 400e6;
/** Traces and sweeps are read whole. */
export const MAX_LIST_BYTES = 32 * 2 ** 20;

/** Ends a message that the window and the command line both show. */
export const GIVE_SAMPLE_RATE = 'Give the sample rate (--sample-rate on the command line)';
