import type { Operator, Prompt } from '../../core/bench/operator.ts';
import { InputError } from '../../core/errors.ts';
import type { Reading } from '../../core/evidence.ts';
import { displayScale, formatValue, parseTypedNumber, type Unit } from '../../core/units.ts';

export interface TypedQuantity {
  label: string;
  unit: Unit;
  /** A usual value, which sets the prefix in which it is typed. */
  usual?: number;
  /** Beyond these it is a slip of the finger, not a reading. */
  plausible?: readonly [min: number, max: number];
}

export function confirm(operator: Operator, prompt: Prompt, signal: AbortSignal): Promise<void> {
  return operator.ask(prompt, () => undefined, signal);
}

export function typedReading(
  operator: Operator,
  prompt: Prompt,
  quantity: TypedQuantity,
  signal: AbortSignal,
): Promise<Reading> {
  const { label, unit, usual = 1, plausible: [min, max] = [-Infinity, Infinity] } = quantity;
  const scale = displayScale(unit, usual);
  return operator.ask(
    { ...prompt, input: { kind: 'text', label, symbol: scale.symbol } },
    ({ text = '' }): Reading => {
      const value = parseTypedNumber(text, scale.symbol) / scale.factor;
      if (value >= min && value <= max) return { kind: 'reading', origin: 'typed', value, unit };
      const [typed, from, to] = [value, min, max].map((each) => formatValue(each, unit, scale));
      throw new InputError(`${typed} cannot be right: expected ${from} to ${to}.`);
    },
    signal,
  );
}
