import type { CardType } from '../../core/iso14443/constants.ts';
import type { Frame } from '../../core/iso14443/frame.ts';
import type { Waveform } from '../../core/signal/waveform.ts';

/** A one-port reflection sweep. */
export interface Sweep {
  frequencyHz: Float64Array;
  s11Real: Float64Array;
  s11Imaginary: Float64Array;
  referenceOhms: number;
}

/** What a file holds, whatever wrote it. */
export interface CaptureFile {
  /** For people: "Keysight CSV". */
  format: string;
  channels: Waveform[];
  /** A sniffed trace. */
  frames?: Frame[];
  sweep?: Sweep;
  /** What the reader assumed or passed over, for the user to see. */
  notes: string[];
}

/** What the user may supply where a file does not say. */
export interface ReadOptions {
  sampleRateHz?: number;
  type?: CardType;
  /** Called with the share of the file read so far. */
  onProgress?(share: number): void;
}
