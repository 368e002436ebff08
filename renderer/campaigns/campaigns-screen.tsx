import { Anchor, Button, Checkbox, Group, Table, Text, Title } from '@mantine/core';
import { IconArrowsDiff, IconPlus, IconSearch } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { type CampaignSummary, PURPOSE_WORDS } from '../../core/campaign/campaign.ts';
import { SEARCH_PAGE, type Search } from '../../core/records/search.ts';
import { call } from '../api/client.ts';
import { withUpload } from '../api/files.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import { ChooseFile } from '../parts/choose-file.tsx';
import { localTime } from '../parts/facts.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Empty, Problem, SimulatedTag } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { useDroppedFiles } from '../shell/dropped-files.ts';
import { go, hrefOf } from '../shell/route.ts';
import { Filters } from './filters.tsx';
import { Welcome } from './welcome.tsx';

function progressOf({ status, stepsDone, stepsTotal }: CampaignSummary): string {
  if (status === 'finished') return 'Finished';
  return `${status === 'aborted' ? 'Aborted' : 'Open'}, ${stepsDone} of ${stepsTotal}`;
}

function Row({ campaign, ticked, onTick }: { campaign: CampaignSummary; ticked: boolean; onTick(): void }): ReactNode {
  const { id, createdAt, product, applicant, planTitle, purpose, simulated, status, verdict, reports } = campaign;
  const route = ['campaign', id, status === 'open' ? 'run' : 'results'];
  return (
    <Table.Tr className="choice" onClick={({ target }) => (target as Element).closest('a, input') || go(...route)}>
      <Table.Td w={30}>
        <Checkbox size="xs" aria-label={`Compare ${id}`} checked={ticked} onChange={onTick} />
      </Table.Td>
      <Table.Td className="nowrap">
        <Anchor inherit href={hrefOf(...route)}>
          {id}
        </Anchor>
        <Text size="xs" c="dimmed">
          {localTime(createdAt)}
        </Text>
      </Table.Td>
      <Table.Td style={{ overflowWrap: 'anywhere' }}>
        {product}
        <Text size="xs" c="dimmed">
          {applicant}
        </Text>
      </Table.Td>
      <Table.Td>
        {planTitle}
        <Text size="xs" c="dimmed">
          {PURPOSE_WORDS[purpose]}
        </Text>
      </Table.Td>
      <Table.Td className="nowrap">{progressOf(campaign)}</Table.Td>
      <Table.Td>
        {reports.length > 0 ? (
          <Anchor inherit href={hrefOf('campaign', id, 'report')}>
            {reports.join(', ')}
          </Anchor>
        ) : (
          '–'
        )}
      </Table.Td>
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
  const [search, setSearch] = useState<Search>({});
  const [ticked, setTicked] = useState<CampaignSummary[]>([]);
  const { data: campaigns, problem, loading } = useQuery('campaigns.search', search);
  const action = useAction();
  const { offset = 0 } = search;

  function importBundle([file]: File[]): void {
    if (file)
      void action.run(async () =>
        go('campaign', (await withUpload(file, (fileId) => call('campaigns.import', { fileId }))).campaign),
      );
  }
  useDroppedFiles('', importBundle);
  const importButton = (
    <ChooseFile accept=".cardbench,.zip" loading={action.busy} onFiles={importBundle}>
      Import a bundle
    </ChooseFile>
  );
  const isTicked = ({ id }: CampaignSummary): boolean => ticked.some((each) => each.id === id);
  const tick = (campaign: CampaignSummary): void =>
    setTicked(isTicked(campaign) ? ticked.filter(({ id }) => id !== campaign.id) : [...ticked, campaign].slice(-2));
  const compare = (): void =>
    go('compare', ...ticked.toSorted((a, b) => a.createdAt.localeCompare(b.createdAt)).map(({ id }) => id));

  if (!campaigns && !problem) return null;
  if (campaigns?.length === 0 && Object.keys(search).length === 0 && !loading)
    return (
      <Welcome>
        <div>{importButton}</div>
        <Problem text={action.problem} />
      </Welcome>
    );
  return (
    <>
      <Group gap="xs">
        <Title order={1} mr="auto">
          Campaigns
        </Title>
        <Button
          variant="default"
          leftSection={<IconArrowsDiff size={16} />}
          disabled={ticked.length < 2}
          onClick={compare}
        >
          Compare two
        </Button>
        {importButton}
        <Button component="a" href={hrefOf('new')} leftSection={<IconPlus size={16} />}>
          New campaign
        </Button>
      </Group>
      <Filters search={search} onChange={setSearch} />
      <Problem text={action.problem ?? problem} />
      <Panel title="List of campaigns" size="grow" untitled>
        {campaigns?.length === 0 ? (
          <Empty icon={IconSearch} title="No campaign matches" />
        ) : (
          <ListTable titles={['(Compare)', 'Campaign', 'Product', 'Plan', 'Progress', 'Reports', 'Verdict']}>
            {campaigns?.map((campaign) => (
              <Row key={campaign.id} campaign={campaign} ticked={isTicked(campaign)} onTick={() => tick(campaign)} />
            ))}
          </ListTable>
        )}
        <Group gap="xs">
          {offset > 0 && (
            <Button variant="default" size="xs" onClick={() => setSearch({ ...search, offset: offset - SEARCH_PAGE })}>
              Newer
            </Button>
          )}
          {campaigns?.length === SEARCH_PAGE && (
            <Button variant="default" size="xs" onClick={() => setSearch({ ...search, offset: offset + SEARCH_PAGE })}>
              Older
            </Button>
          )}
        </Group>
      </Panel>
    </>
  );
}
