import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { LiveReading } from '../../core/bench/operator.ts';
import { displayScale, formatValue } from '../../core/units.ts';

const [WIDTH, HEIGHT] = [300, 72];

/** Plain SVG, since it is drawn many times a second. Its scale moves in steps of 1, 2 and 5, as a knob does. */
function LiveTrace({ volts, seconds, clipped }: NonNullable<LiveReading['trace']>): ReactNode {
  const peak = Math.max(1e-3, ...volts.map(Math.abs));
  const edge = [1, 2, 5, 10].map((step) => step * 10 ** Math.floor(Math.log10(peak))).find((step) => step >= peak)!;
  const points = volts.map((value, index) => `${(WIDTH * index) / volts.length},${(HEIGHT / 2) * (1 - value / edge)}`);
  return (
    <div>
      <svg role="img" aria-label="Live waveform" width={WIDTH} height={HEIGHT} style={{ display: 'block' }}>
        <rect width={WIDTH} height={HEIGHT} rx={4} fill="none" stroke="var(--mantine-color-default-border)" />
        <polyline points={points.join(' ')} fill="none" stroke="var(--mantine-primary-color-filled)" />
      </svg>
      <Text size="xs" c="dimmed">
        ± {formatValue(edge, 'V')} over {formatValue(seconds, 's')}
        {clipped && ', clipped'}
      </Text>
    </div>
  );
}

/** What the meter or the oscilloscope shows while the operator turns a knob or places the probe. */
export function LiveValue({ label, value, unit, target, trace }: LiveReading): ReactNode {
  const scale = displayScale(unit, target ?? value);
  const text = (each: number): string => formatValue(each, unit, scale);
  return (
    <Group className="live" wrap="nowrap" gap="sm" mr="sm">
      {trace && <LiveTrace {...trace} />}
      <div className="figures" style={{ minWidth: 220 }}>
        <Text size="sm" c="dimmed">
          {label}, live
          {target !== undefined &&
            `: ${text(Math.abs(value - target))} ${value < target ? 'below' : 'above'} ${text(target)}`}
        </Text>
        <Text component="output" aria-label={label} aria-live="off" fz="2.2rem" fw={600} lh={1.1}>
          {(value * scale.factor).toFixed(3)} {scale.symbol}
        </Text>
      </div>
    </Group>
  );
}
