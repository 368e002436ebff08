import { Center, Stack, Text, Title } from '@mantine/core';
import { type Icon, IconAlertTriangle, IconInfoCircle } from '@tabler/icons-react';
import type { CSSProperties, ReactNode } from 'react';
import type { Tone } from '../../core/drawing/drawing.ts';

export function Notice({ tone = 'accent', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  const isWarning = tone === 'fail' || tone === 'undecided';
  return (
    <div
      className="notice"
      role={tone === 'fail' ? 'alert' : 'note'}
      style={{ '--tone': `var(--${tone})` } as CSSProperties}
    >
      {isWarning ? <IconAlertTriangle size={17} /> : <IconInfoCircle size={17} />}
      <div>{children}</div>
    </div>
  );
}

/** Shows nothing without a text. */
export function Problem({ text }: { text: string | undefined }): ReactNode {
  return text ? <Notice tone="fail">{text}</Notice> : null;
}

export function SimulatedTag(): ReactNode {
  return <span className="tag">SIMULATED</span>;
}

interface EmptyProps {
  icon: Icon;
  title: string;
  text?: string;
  children?: ReactNode;
}

/** Fills a panel that has nothing to show yet. */
export function Empty({ icon: Picture, title, text, children }: EmptyProps): ReactNode {
  return (
    <Center className="grow" mih={140}>
      <Stack align="center" gap="xs" maw={520} ta="center">
        <Picture size={36} stroke={1.4} color="var(--muted)" />
        <Title order={2}>{title}</Title>
        {text && (
          <Text c="dimmed" size="sm">
            {text}
          </Text>
        )}
        {children}
      </Stack>
    </Center>
  );
}
