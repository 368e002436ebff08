import { Group, Table, Text, Title } from '@mantine/core';
import { Fragment, type ReactNode } from 'react';
import type { Verdict } from '../../core/judging/verdict.ts';
import { type MarginChange, marginTexts } from '../../core/records/compare.ts';
import { useQuery } from '../api/hooks.ts';
import { ListTable } from '../parts/list-table.tsx';
import { Problem, SimulatedTag } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { useRoute } from '../shell/route.ts';

const verdictCell = (verdict: Verdict | undefined): ReactNode => (
  <Table.Td>{verdict ? <VerdictLabel verdict={verdict} /> : 'Not in the campaign'}</Table.Td>
);

function MarginRow({ margin }: { margin: MarginChange }): ReactNode {
  const [before, after, change] = marginTexts(margin);
  const outside = (value = 0): string | undefined => (value < 0 ? 'var(--fail)' : undefined);
  return (
    <Table.Tr>
      <Table.Td pl="xl">
        {margin.test}: {margin.label}
      </Table.Td>
      <Table.Td c={outside(margin.before)}>{before}</Table.Td>
      <Table.Td c={outside(margin.after)}>{after}</Table.Td>
      <Table.Td>{change}</Table.Td>
    </Table.Tr>
  );
}

/** At #/compare/BEFORE/AFTER. */
export function CompareScreen(): ReactNode {
  const [, before = '', after = ''] = useRoute(({ parts }) => parts);
  const { data, problem } = useQuery('campaigns.compare', { before, after });
  return (
    <>
      <Group>
        <Title order={1}>Comparison</Title>
        {data?.simulated && <SimulatedTag />}
        <Text size="sm" c="dimmed">
          The least margin of each quantity. A positive change is more room to the limit.
        </Text>
      </Group>
      <Problem text={problem} />
      {data && (
        <Panel title="Margins" size="grow" untitled>
          <ListTable titles={['Case', `Before: ${before}`, `After: ${after}`, 'Change']}>
            {data.cases.map((each) => (
              <Fragment key={each.id}>
                <Table.Tr bg="var(--plate)">
                  <Table.Td fw={600}>
                    {each.id} {each.title}
                  </Table.Td>
                  {verdictCell(each.before)}
                  {verdictCell(each.after)}
                  <Table.Td fw={600}>{each.before !== each.after && 'The verdict differs'}</Table.Td>
                </Table.Tr>
                {each.margins
                  // A count that was none and is none says nothing beyond the verdict.
                  .filter((margin) => margin.unit !== 'count' || margin.change !== 0)
                  .map((margin) => (
                    <MarginRow key={`${margin.test} ${margin.name}`} margin={margin} />
                  ))}
              </Fragment>
            ))}
          </ListTable>
        </Panel>
      )}
    </>
  );
}
