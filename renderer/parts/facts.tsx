import { Table } from '@mantine/core';
import type { ReactNode } from 'react';

/** Label and value. A row without a value is left out. */
export function Facts({ rows }: { rows: readonly (readonly [label: string, value: ReactNode])[] }): ReactNode {
  return (
    <Table layout="fixed">
      <Table.Tbody>
        {rows
          .filter(([, value]) => value)
          .map(([label, value]) => (
            <Table.Tr key={label}>
              <Table.Th scope="row" w="32%" c="dimmed" fw={400} pl={0} style={{ verticalAlign: 'top' }}>
                {label}
              </Table.Th>
              <Table.Td>{value}</Table.Td>
            </Table.Tr>
          ))}
      </Table.Tbody>
    </Table>
  );
}

/** In the computer's own time zone: "2026-03-02 14:05". */
export function localTime(isoTime: string): string {
  return new Date(isoTime).toLocaleString('sv-SE', { dateStyle: 'short', timeStyle: 'short' });
}
