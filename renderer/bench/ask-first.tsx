import { Menu } from '@mantine/core';
import type { ReactNode } from 'react';

/** Makes its button take a second, deliberate click. */
export function AskFirst({
  question,
  onConfirm,
  children,
}: {
  question: string;
  onConfirm(): void;
  children: ReactNode;
}): ReactNode {
  return (
    <Menu>
      <Menu.Target>{children}</Menu.Target>
      <Menu.Dropdown>
        <Menu.Item c="var(--fail)" onClick={onConfirm}>
          {question}
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
