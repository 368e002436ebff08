import { Group, Title } from '@mantine/core';
import type { CSSProperties, ReactNode } from 'react';

interface PanelProps {
  title: string;
  /** The title is for screen readers alone. */
  untitled?: boolean;
  /** Stands at the right of the title. */
  aside?: ReactNode;
  /** `grow` takes the room that is left, `fixed` never gives any up. */
  size?: 'grow' | 'fixed';
  style?: CSSProperties;
  children: ReactNode;
}

export function Panel({ title, untitled, aside, size, style, children }: PanelProps): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a panel scrolls, so the keyboard has to reach it.
    <section className={`panel ${size ?? ''}`} aria-label={title} tabIndex={0} style={style}>
      {!untitled && (
        <Group justify="space-between" gap="xs" wrap="nowrap">
          <Title order={2}>{title}</Title>
          {aside}
        </Group>
      )}
      {children}
    </section>
  );
}

/** Panels side by side that fill the screen. `widths` is a CSS grid template. */
export function Columns({ widths, children }: { widths: string; children: ReactNode }): ReactNode {
  return (
    <div className="columns" style={{ gridTemplateColumns: widths }}>
      {children}
    </div>
  );
}
