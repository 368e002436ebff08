import { Button, Group, Kbd, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useEnter } from './use-enter.ts';

interface Props {
  text: string;
  detail?: string;
  children?: ReactNode;
}

/** The one thing that the operator is to do or know now. */
export function Instruction({ text, detail, children }: Props): ReactNode {
  return (
    <Group wrap="nowrap" justify="space-between" gap="xl" mih={84}>
      <div aria-live="polite">
        <div className="instruction">{text}</div>
        {detail && (
          <Text c="dimmed" mt={2}>
            {detail}
          </Text>
        )}
      </div>
      {children && (
        <Group wrap="nowrap" gap="xs" className="fixed" align="end">
          {children}
        </Group>
      )}
    </Group>
  );
}

/** What Enter does. */
export function EnterButton({
  onPress,
  busy,
  children,
}: {
  onPress(): void;
  busy?: boolean;
  children: ReactNode;
}): ReactNode {
  useEnter(() => busy || onPress());
  return (
    <Button
      size="lg"
      loading={busy}
      onClick={onPress}
      rightSection={
        <Kbd size="xs" aria-hidden>
          Enter
        </Kbd>
      }
    >
      {children}
    </Button>
  );
}
