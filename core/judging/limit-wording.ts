// A limit as the plan states it, before any instance has given its references a value.
import { inWords } from '../naming.ts';
import { formatNumber, formatValue, type Unit } from '../units.ts';
import type { Bound, Criterion, Limit } from './limit.ts';

export function referenceText(name: string): string {
  return inWords(name).replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

export function boundText(bound: Bound | undefined, unit: Unit): string {
  if (typeof bound !== 'object') return bound === undefined ? '–' : formatValue(bound, unit);
  const { of, times = 1, plus = 0, scaledBy } = bound;
  const offset = plus === 0 ? '' : ` ${plus > 0 ? '+' : '−'} ${formatValue(Math.abs(plus), unit)}`;
  const sum = `${times === 1 ? '' : `${formatNumber(times)} × `}${referenceText(of)}${offset}`;
  return scaledBy ? `(${sum}) × ${referenceText(scaledBy)}` : sum;
}

function criterionText(criterion: Criterion): string {
  if (typeof criterion !== 'object') return String(criterion);
  if ('length' in criterion) return criterion.join(', ');
  const { above, atMost } = criterion;
  return [above !== undefined && `above ${above}`, atMost !== undefined && `up to ${atMost}`]
    .filter(Boolean)
    .join(', ');
}

/** "PCD t1, 212 kbit/s" */
export function limitTitle({ quantity, when = {} }: Limit): string {
  const conditions = Object.entries(when).map(([key, criterion]) =>
    key === 'bitRate' ? `${criterionText(criterion)} kbit/s` : `${referenceText(key)} ${criterionText(criterion)}`,
  );
  return [inWords(quantity), ...conditions].join(', ');
}
