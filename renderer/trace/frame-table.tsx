import { Table, UnstyledButton } from '@mantine/core';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Deviation } from '../../core/judging/measurement.ts';
import { Facts } from '../parts/facts.tsx';
import './trace.css';

interface Props {
  rows: readonly { gap: string; sender: string; name: string; isFlagged: boolean; contents: ReactNode }[];
  deviation?: Deviation;
  chosen?: number;
  onChoose(index: number): void;
}

export function DeviationFacts({ deviation }: { deviation: Deviation }): ReactNode {
  return (
    <section className="deviation" aria-label="Expected against received">
      <b>{deviation.title}</b>
      <Facts
        rows={[
          ['Expected', deviation.expected],
          ['Received', deviation.received],
        ]}
      />
    </section>
  );
}

/** Keeps the chosen frame in view. */
export function FrameTable({ rows, deviation, chosen, onChoose }: Props): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const row = chosen === undefined ? undefined : scroller.current?.querySelectorAll('tbody > tr')[chosen];
    if (!(row instanceof HTMLElement) || !scroller.current) return;
    // Only the table scrolls, so that the verdict above it stays in view.
    const { scrollTop, clientHeight } = scroller.current;
    const bottom = row.offsetTop + row.offsetHeight;
    if (row.offsetTop < scrollTop || bottom > scrollTop + clientHeight)
      scroller.current.scrollTop = bottom - clientHeight + 24;
  }, [chosen]);

  return (
    <div ref={scroller} className="frames" hidden={rows.length === 0}>
      <Table fz={13} verticalSpacing={2} horizontalSpacing={6} stickyHeader aria-label="Frames">
        <Table.Thead>
          <Table.Tr>
            {['No.', 'Gap', 'From', 'Frame', 'Contents'].map((title) => (
              <Table.Th key={title} className="nowrap">
                {title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {[...rows.entries()].map(([index, row]) => (
            <Table.Tr
              key={index}
              className="choice"
              aria-current={index === chosen}
              data-failed={index === deviation?.frame}
              onClick={() => onChoose(index)}
            >
              <Table.Td c="dimmed" className="nowrap">
                {index === deviation?.frame ? `✕ ${index + 1}` : index + 1}
              </Table.Td>
              <Table.Td c="dimmed" className="nowrap">
                {row.gap}
              </Table.Td>
              <Table.Td className="nowrap">{row.sender}</Table.Td>
              <Table.Td>
                <UnstyledButton fz="inherit" fw={500} tabIndex={index === (chosen ?? 0) || row.isFlagged ? 0 : -1}>
                  {row.name}
                </UnstyledButton>
              </Table.Td>
              <Table.Td>{row.contents}</Table.Td>
            </Table.Tr>
          ))}
          {deviation?.frame === rows.length && (
            <Table.Tr data-failed>
              <Table.Td>✕</Table.Td>
              <Table.Td colSpan={4}>Missing: {deviation.expected}</Table.Td>
            </Table.Tr>
          )}
        </Table.Tbody>
      </Table>
    </div>
  );
}
