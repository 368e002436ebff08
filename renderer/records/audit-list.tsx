import { Anchor, Button, Checkbox, Group, Table, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { AUDIT_PAGE } from '../../core/records/entry.ts';
import { useQuery } from '../api/hooks.ts';
import { localTime } from '../parts/facts.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { hrefOf } from '../shell/route.ts';

/** The audit trail of one campaign, or of the whole store. Newest first. */
export function AuditList({ campaignId }: { campaignId?: string }): ReactNode {
  const [attempts, setAttempts] = useState(false);
  const [before, setBefore] = useState<number>();
  const { data, problem } = useQuery('audit.list', { campaignId, attempts, before });
  const entries = data?.entries ?? [];
  return (
    <Panel
      title="Audit trail"
      size="grow"
      aside={
        <Checkbox
          size="xs"
          label="With every attempt"
          checked={attempts}
          onChange={({ target }) => setAttempts(target.checked)}
        />
      }
    >
      <Problem text={problem} />
      {data && !campaignId && (
        <Text size="xs" c="dimmed">
          The chain ends at entry {data.head.seq}, SHA-256 <span className="hex">{data.head.hash}</span>
        </Text>
      )}
      <ListTable titles={['Entry', 'When', 'Who', ...(campaignId ? [] : ['Campaign']), 'What']}>
        {entries.map((entry) => (
          <Table.Tr key={entry.seq}>
            <Table.Td>{entry.seq}</Table.Td>
            <Table.Td className="nowrap">{localTime(entry.at)}</Table.Td>
            <Table.Td miw={120}>{entry.by ?? '–'}</Table.Td>
            {!campaignId && (
              <Table.Td className="nowrap">
                {entry.campaignId && (
                  <Anchor inherit href={hrefOf('campaign', entry.campaignId, 'records')}>
                    {entry.campaignId}
                  </Anchor>
                )}
              </Table.Td>
            )}
            <Table.Td style={{ overflowWrap: 'anywhere' }}>
              {entry.text}
              {entry.imported && ' (from a bundle)'}
            </Table.Td>
          </Table.Tr>
        ))}
      </ListTable>
      <Group gap="xs">
        {before && (
          <Button variant="default" size="xs" onClick={() => setBefore(undefined)}>
            Newest
          </Button>
        )}
        {entries.length === AUDIT_PAGE && (
          <Button variant="default" size="xs" onClick={() => setBefore(entries.at(-1)?.seq)}>
            Older
          </Button>
        )}
      </Group>
    </Panel>
  );
}
