import type { Drawing } from '../drawing/drawing.ts';
import type { Unit } from '../units.ts';

/** What the operator gives back, beyond confirming. */
export type PromptInput =
  | { kind: 'text'; label: string; symbol?: string }
  | { kind: 'choice'; options: readonly string[] }
  | { kind: 'file'; label: string };

export interface Prompt {
  /** One plain sentence, readable from across the bench. */
  instruction: string;
  detail?: string;
  /** Shows where. The words must do without it, for a terminal. */
  drawing?: Drawing;
  input?: PromptInput;
}

export interface Answer {
  /** What was typed or chosen. With a file: the channel to read. */
  text?: string;
  file?: { name: string; path: string };
}

/** What an instrument shows while the operator turns a knob or places a probe. Never a record. */
export interface LiveReading {
  label: string;
  value: number;
  unit: Unit;
  target?: number;
  /** The waveform behind the value, thinned for drawing. */
  trace?: { volts: number[]; seconds: number; clipped: boolean };
}

export interface Operator {
  /** Asks until `accept` takes the answer. An InputError from it is shown beside the prompt, which stays open. */
  ask<T>(prompt: Prompt, accept: (answer: Answer) => T | Promise<T>, signal: AbortSignal): Promise<T>;
  /** Shows it beside the open prompt. */
  showLive(reading: LiveReading): void;
}
