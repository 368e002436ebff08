import { Table } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Trace } from '../../core/evidence.ts';
import { nameFrames } from '../../core/iso14443/naming.ts';
import { formatValue } from '../../core/units.ts';

export function TraceView({ trace }: { trace: Trace }): ReactNode {
  return (
    <Table fz={13} verticalSpacing={3}>
      <Table.Tbody>
        {nameFrames(trace.frames).map(({ start, direction, name, hex }) => (
          <Table.Tr key={`${start} ${direction}`}>
            <Table.Td className="nowrap">{formatValue(start, 's')}</Table.Td>
            <Table.Td>{direction === 'pcd' ? 'Reader' : 'Card'}</Table.Td>
            <Table.Td>{name}</Table.Td>
            <Table.Td className="hex">{hex}</Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
