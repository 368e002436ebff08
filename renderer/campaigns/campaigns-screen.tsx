import { Anchor, Button, Group, Table, TextInput, Title } from '@mantine/core';
import { IconPlus, IconSearch } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { CampaignSummary } from '../../core/campaign/campaign.ts';
import { useQuery } from '../api/hooks.ts';
import { localTime } from '../parts/facts.tsx';
import { Empty, Problem, SimulatedTag } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { go, hrefOf } from '../shell/route.ts';
import { Welcome } from './welcome.tsx';

function progressOf({ status, stepsDone, stepsTotal }: CampaignSummary): string {
  if (status === 'finished') return 'Finished';
  return `${status === 'aborted' ? 'Aborted' : 'Open'}, ${stepsDone} of ${stepsTotal}`;
}

function Row({ campaign }: { campaign: CampaignSummary }): ReactNode {
  const { id, createdAt, product, applicant, planTitle, simulated, status, verdict } = campaign;
  const route = ['campaign', id, status === 'open' ? 'run' : 'results'];
  return (
    <Table.Tr className="choice" onClick={() => go(...route)}>
      <Table.Td className="nowrap">
        <Anchor inherit href={hrefOf(...route)}>
          {id}
        </Anchor>
      </Table.Td>
      <Table.Td>{product}</Table.Td>
      <Table.Td>{applicant}</Table.Td>
      <Table.Td>{planTitle}</Table.Td>
      <Table.Td className="nowrap">{localTime(createdAt)}</Table.Td>
      <Table.Td className="nowrap">{progressOf(campaign)}</Table.Td>
      <Table.Td>
        <Group gap="xs" wrap="nowrap">
          <VerdictLabel verdict={verdict} />
          {simulated && <SimulatedTag />}
        </Group>
      </Table.Td>
    </Table.Tr>
  );
}

export function CampaignsScreen(): ReactNode {
  const [query, setQuery] = useState('');
  const { data: campaigns, problem, loading } = useQuery('campaigns.search', { query });
  if (campaigns?.length === 0 && !query && !loading) return <Welcome />;
  return (
    <>
      <Group>
        <Title order={1}>Campaigns</Title>
        <TextInput
          ml="auto"
          w={380}
          aria-label="Search"
          placeholder="Applicant, product, sample or plan"
          maxLength={200}
          leftSection={<IconSearch size={16} />}
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
        <Button component="a" href={hrefOf('new')} leftSection={<IconPlus size={16} />}>
          New campaign
        </Button>
      </Group>
      <Problem text={problem} />
      <Panel title="List of campaigns" size="grow" untitled>
        {campaigns?.length === 0 ? (
          <Empty icon={IconSearch} title="No campaign matches" />
        ) : (
          <Table>
            <Table.Thead>
              <Table.Tr>
                {['Campaign', 'Product', 'Applicant', 'Plan', 'Started', 'Progress', 'Verdict'].map((title) => (
                  <Table.Th key={title}>{title}</Table.Th>
                ))}
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {campaigns?.map((campaign) => (
                <Row key={campaign.id} campaign={campaign} />
              ))}
            </Table.Tbody>
          </Table>
        )}
      </Panel>
    </>
  );
}
