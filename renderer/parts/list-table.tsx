import { Table, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';

/** A table with its header. A title in brackets is for screen readers alone. */
export function ListTable({ titles, children }: { titles: readonly string[]; children: ReactNode }): ReactNode {
  return (
    <Table fz={13}>
      <Table.Thead>
        <Table.Tr>
          {titles.map((title) => (
            <Table.Th key={title}>
              {title.startsWith('(') ? <VisuallyHidden>{title.slice(1, -1)}</VisuallyHidden> : title}
            </Table.Th>
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>{children}</Table.Tbody>
    </Table>
  );
}
