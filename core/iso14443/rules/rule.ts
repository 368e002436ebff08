import type { Direction } from '../frame.ts';

export const PART_3 = 'ISO/IEC 14443-3';
export const PART_4 = 'ISO/IEC 14443-4';

/** What one rule holds against one frame. `expected` and `received` complete "expected …, but received …". */
export interface Objection {
  /**
   * - `violation`: the frame is intact and breaks the rule.
   * - `damaged`: it did not arrive intact, by the fault of its sender or of the sniffer.
   * - `out-of-sequence`: it breaks the rule, unless the trace has lost frames before it.
   */
  kind: 'violation' | 'damaged' | 'out-of-sequence';
  expected: string;
  received: string;
  source: string;
}

export interface RuleFinding extends Objection {
  /** An index into the frames. */
  frame: number;
  direction: Direction;
}

export function violation(source: string, expected: string, received: string): Objection {
  return { kind: 'violation', expected, received, source };
}
