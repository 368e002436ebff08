import type { ContactFrame } from './iso7816/frame.ts';
import type { Frame } from './iso14443/frame.ts';
import type { Interval } from './iso14443/line-code.ts';
import type { Waveform } from './signal/waveform.ts';
import type { Unit } from './units.ts';

export type Origin = 'instrument' | 'typed' | 'imported' | 'simulated';

export const ORIGIN_WORDS: Record<Origin, string> = {
  instrument: 'Read from an instrument',
  typed: 'Typed by the operator',
  imported: 'Imported from a file',
  simulated: 'Simulated',
};

export interface Reading {
  kind: 'reading';
  origin: Origin;
  value: number;
  unit: Unit;
}

export interface Observation {
  kind: 'observation';
  origin: Origin;
  text: string;
}

/** Bytes as they were read from the sample, or given to it. */
export interface Data {
  kind: 'data';
  origin: Origin;
  hex: string;
  /** A key, or personal data. Reports leave it out, unless the lab asks for it. */
  confidential?: boolean;
}

/** S11 over frequency. */
export interface SweepRecord {
  kind: 'sweep';
  origin: Origin;
  frequencyHz: number[];
  s11Real: number[];
  s11Imaginary: number[];
  referenceOhms: number;
  /** The file that it was imported from. */
  fileName?: string;
}

/** When the device's own field was on, on its trace's clock. The watch began at `start` and ended at `end`. */
export interface FieldRecord extends Interval {
  on: Interval[];
  /** Seconds to which each switching is timed. */
  resolution: number;
  /** Modulation that made no frame. */
  undecoded?: Interval[];
  /** Why the record shows no modulation at all. */
  blind?: string;
}

export interface Trace {
  kind: 'trace';
  origin: Origin;
  frames: Frame[];
  /** Its I-blocks may carry keys or personal data. */
  confidential?: boolean;
  /** What it shows, for people. */
  title?: string;
  /** When the tester stopped listening, on the frames' clock. */
  end?: number;
  field?: FieldRecord;
  /** A sniffer's trace holds no bit rates, and its times are rough or give only the order of the frames. */
  sniffed?: 'approximate' | 'unreliable';
  /** Seconds to which its times are good. Exact if left out. */
  resolution?: number;
  /** Why frames may be missing from it. Then it supports no verdict that rests on their sequence. */
  doubt?: string;
  /** The file that it was imported from. */
  fileName?: string;
}

/** What passed on the contacts of a card. */
export interface ContactTrace {
  kind: 'contact-trace';
  origin: Origin;
  frames: ContactFrame[];
  title?: string;
  /** When the tester stopped listening, on the frames' clock. */
  end?: number;
  /** Seconds to which its edges are timed. Left out where the times give no more than the order. */
  resolution?: number;
  /** Why it supports no pass. */
  doubt?: string;
  /** The file that it was imported from. */
  fileName?: string;
}

export interface Capture {
  kind: 'capture';
  origin: Origin;
  waveform: Waveform;
  /** The file that it was imported from. */
  fileName?: string;
}

/** A file of any kind that the laboratory adds to a case. It stands in the evidence store, under its hash. */
export interface Attachment {
  kind: 'attachment';
  origin: Origin;
  fileName: string;
  bytes: number;
  sha256: string;
}

/** All that a verdict may rest on. Everything but a capture's samples is plain JSON. */
export type Evidence = Reading | Observation | Data | SweepRecord | Trace | ContactTrace | Capture | Attachment;

/** A step's evidence, by the names that its procedure gave it. */
export type EvidenceSet = Readonly<Record<string, Evidence>>;

/** A capture as a record holds it: the samples stand in the evidence store, under their hash. */
export interface StoredCapture extends Omit<Capture, 'waveform'> {
  sha256: string;
  samples: number;
  sampleInterval: number;
}

export type StoredEvidence = Exclude<Evidence, Capture> | StoredCapture;

export function evidenceOf<Kind extends Evidence['kind']>(
  evidence: EvidenceSet,
  name: string,
  kind: Kind,
): Extract<Evidence, { kind: Kind }> {
  const item = evidence[name];
  if (item?.kind !== kind) throw new Error(`The evidence has no ${kind} named "${name}".`);
  return item as Extract<Evidence, { kind: Kind }>;
}
