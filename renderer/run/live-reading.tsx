import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { LiveReading } from '../../core/bench/operator.ts';
import { displayScale, formatValue } from '../../core/units.ts';

/** What the meter shows while the operator turns a knob. */
export function LiveValue({ label, value, unit, target }: LiveReading): ReactNode {
  const scale = displayScale(unit, target);
  const off = value - target;
  return (
    <div className="figures" style={{ minWidth: 220 }}>
      <Text size="sm" c="dimmed">
        {label}, live: {formatValue(Math.abs(off), unit, scale)} {off < 0 ? 'below' : 'above'}{' '}
        {formatValue(target, unit, scale)}
      </Text>
      <Text component="output" aria-label={label} aria-live="off" fz="2.2rem" fw={600} lh={1.1}>
        {(value * scale.factor).toFixed(3)} {scale.symbol}
      </Text>
    </div>
  );
}
