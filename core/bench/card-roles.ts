// The roles of a bench that tests contactless cards.
import type { Drawing } from '../drawing/drawing.ts';
import type { Observation, Origin, Reading, SweepRecord, Trace } from '../evidence.ts';
import type { BitRate, CardType } from '../iso14443/constants.ts';
import type { ReaderOrder } from '../iso14443/test-signal.ts';

/** Plays the reader. A card waits for as long as the field stays on, so time may pass between two calls. */
export interface CardTester {
  /** Sends each frame and listens after it, with no pause but the delays. Returns all frames, on one running clock. */
  exchange(orders: readonly ReaderOrder[], signal: AbortSignal): Promise<Trace>;
  /** Carries out one order again and again until the next call, for an oscilloscope to trigger on. */
  keepSending(order: ReaderOrder, signal: AbortSignal): Promise<void>;
}

export const TESTER_ABILITIES = {
  link: (type: CardType, bitRate: BitRate): string => `speak Type ${type} at ${bitRate} kbit/s`,
  rawFrames: 'send any frame, broken ones too',
  singleBits: 'send a wrong parity bit, and split a byte in anticollision',
  exactDelays: 'keep a delay to 1 µs',
  shapes: 'shape its modulation',
  framing: 'set and time Type B framing',
  sampleField: 'watch the sample’s own field, and time a frame from its end',
  fdt: 'time the card’s answer to one carrier period',
} as const;

/** Drives the test PCD assembly. The level is kept while the field is off, and the card tester works at it. */
export interface FieldGenerator {
  /** Switches the field on, at what the generator takes to be this many A/m rms. The calibration coil tells the truth. */
  setLevel(nominalAPerM: number, signal: AbortSignal): Promise<void>;
  /** Runs cycles of off, then on, and ends with the field off. Returns the seconds that they took. */
  expose(cycles: { count: number; offSeconds: number; onSeconds: number }, signal: AbortSignal): Promise<Reading>;
}

export interface NetworkAnalyser {
  /** S11 of the coil on which the sample lies. */
  sweep(range: { startHz: number; stopHz: number }, signal: AbortSignal): Promise<SweepRecord>;
}

/** Exchanges APDUs with a card and leaves the lower layers to itself, as a PC/SC reader does. */
export interface CardLink {
  /** Resets and activates the card. `atr` is hexadecimal, where the reader tells it. */
  connect(signal: AbortSignal): Promise<{ origin: Origin; cardPresent: boolean; atr?: string }>;
  /** Hexadecimal both ways. Undefined when the card has gone or stays silent. */
  transmit(command: string, signal: AbortSignal): Promise<string | undefined>;
}

export interface Discharge {
  volts: number;
  /** "zone 7 of 20" */
  place: string;
  /** Shows the operator where that is. */
  drawing: Drawing;
}

export interface EsdSimulator {
  discharge(pulse: Discharge, signal: AbortSignal): Promise<Observation>;
}

export type AntennaDimension = 'outerLength' | 'outerWidth' | 'innerLength' | 'innerWidth' | 'innerRadius';

/** A ruler on an X-ray picture, or a measuring microscope. */
export interface Gauge {
  /** In mm. */
  measure(
    wanted: { dimension: AntennaDimension; label: string; drawing: Drawing },
    signal: AbortSignal,
  ): Promise<Reading>;
}
