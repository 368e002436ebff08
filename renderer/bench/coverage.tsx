import { Group, Table, Text } from '@mantine/core';
import { IconCheck, IconCircleHalf2, IconLock } from '@tabler/icons-react';
import { type ReactNode, useEffect } from 'react';
import type { BenchConfig } from '../../core/bench/bench-config.ts';
import { counted } from '../../core/units.ts';
import { useQuery } from '../api/hooks.ts';
import { ListTable } from '../parts/list-table.tsx';
import { Problem } from '../parts/notices.tsx';

const RUNS = {
  wholly: { word: 'Yes', Icon: IconCheck, colour: 'var(--pass)' },
  partly: { word: 'In part', Icon: IconCircleHalf2, colour: 'var(--undecided)' },
  not: { word: 'No', Icon: IconLock, colour: 'var(--muted)' },
};

interface Props {
  bench: BenchConfig;
  planId: string;
  /** The plan's example and all of its cases, if left out. */
  ics?: unknown;
  caseIds?: readonly string[];
  /** Changes when a connection test may have shown new abilities. */
  tests?: object;
}

export function Coverage({ bench, planId, ics, caseIds, tests }: Props): ReactNode {
  const { data, problem, reload } = useQuery('benches.coverage', { bench, planId, ics });
  useEffect(() => tests && reload(), [tests, reload]);
  const cases = data?.filter(({ id }) => caseIds?.includes(id) ?? true);
  if (!cases) return <Problem text={problem} />;
  return (
    <>
      <Text size="sm" role="status">
        It can run {cases.filter(({ runs }) => runs === 'wholly').length} of {counted(cases.length, 'case')} in full.
      </Text>
      <ListTable titles={['Case', 'Runs']}>
        {cases.map(({ id, title, runs, lacks }) => {
          const { word, Icon, colour } = RUNS[runs];
          return (
            <Table.Tr key={id}>
              <Table.Td>
                <b>{id}</b> {title}
                {lacks.length > 0 && (
                  <Text size="xs" c="dimmed">
                    Lacks: {lacks.join('; ')}
                  </Text>
                )}
              </Table.Td>
              <Table.Td className="nowrap">
                <Group gap={4} wrap="nowrap">
                  <Icon size={15} color={colour} /> {word}
                </Group>
              </Table.Td>
            </Table.Tr>
          );
        })}
      </ListTable>
    </>
  );
}
