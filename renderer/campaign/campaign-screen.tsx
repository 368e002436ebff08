import { Group, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { PURPOSE_WORDS } from '../../core/campaign/campaign.ts';
import { describeLabValues } from '../../core/plan/lab-data.ts';
import { coverageText } from '../../core/plan/outline.ts';
import { useAction } from '../api/hooks.ts';
import { Notice, Problem, SimulatedTag } from '../parts/notices.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { RecordsScreen } from '../records/records-screen.tsx';
import { ReportScreen } from '../report/report-screen.tsx';
import { ResultsScreen } from '../results/results-screen.tsx';
import { RunScreen } from '../run/run-screen.tsx';
import { hrefOf, useRoute } from '../shell/route.ts';
import { ExportMenu } from './export-menu.tsx';
import { useCampaign } from './use-campaign.ts';

const TABS = [
  { name: 'run', title: 'Run', Screen: RunScreen },
  { name: 'results', title: 'Results', Screen: ResultsScreen },
  { name: 'records', title: 'Records', Screen: RecordsScreen },
  { name: 'report', title: 'Report', Screen: ReportScreen },
] as const;

function Frame({ campaignId, tabName }: { campaignId: string; tabName?: string }): ReactNode {
  const { open, problem } = useCampaign(campaignId);
  const exporting = useAction();
  if (!open) return <Problem text={problem} />;
  const { campaign, results } = open;
  const { labValues } = campaign.outline;
  const tab = TABS.find(({ name }) => name === tabName) ?? TABS[1];
  return (
    <>
      <Group wrap="nowrap" gap="lg">
        <div style={{ minWidth: 0 }}>
          <Group gap="xs" wrap="nowrap">
            <Title order={1} lineClamp={1}>
              {campaign.ics.product.name}
            </Title>
            {results.simulated && <SimulatedTag />}
          </Group>
          <Text size="xs" c="dimmed" truncate>
            {campaign.outline.plan.title} · {campaign.ics.applicant.name} · {PURPOSE_WORDS[campaign.terms.purpose]} ·{' '}
            {campaign.id} · {coverageText(campaign.outline.leftOut)}
          </Text>
        </div>
        <Group ml="auto" gap={6} className="fixed" role="status" aria-label="Verdict of the campaign">
          {results.verdict === 'not-run' && results.stepsDone > 0 ? (
            <Text c="dimmed">Not complete</Text>
          ) : (
            <VerdictLabel verdict={results.verdict} size="1.15rem" />
          )}
        </Group>
        <nav className="tabs" aria-label="Parts of the campaign">
          {TABS.map(({ name, title }) => (
            <a
              key={name}
              href={hrefOf('campaign', campaignId, name)}
              aria-current={name === tab.name ? 'page' : undefined}
            >
              {title}
            </a>
          ))}
        </nav>
        <ExportMenu campaignId={campaignId} action={exporting} />
      </Group>
      <Problem text={exporting.problem} />
      {labValues && labValues.source !== 'laboratory' && (
        <Notice tone="undecided">
          {labValues.title}: {describeLabValues(labValues)}
        </Notice>
      )}
      <tab.Screen {...open} />
    </>
  );
}

/** At #/campaign/ID/TAB. */
export function CampaignScreen(): ReactNode {
  const [, campaignId = '', tabName] = useRoute(({ parts }) => parts);
  return <Frame key={campaignId} campaignId={campaignId} tabName={tabName} />;
}
