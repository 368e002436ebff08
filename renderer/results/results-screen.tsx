import { Group, Text, UnstyledButton } from '@mantine/core';
import type { ReactNode } from 'react';
import { type CaseResult, worstStepsOf } from '../../core/campaign/results.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { Columns, Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { go, useRoute } from '../shell/route.ts';
import { AttemptPanel } from './attempt-panel.tsx';
import { CasePanel } from './case-panel.tsx';

/** The step that gave the case its verdict. */
function tellingStepOf({ steps, verdict }: CaseResult): CaseResult['steps'][number] | undefined {
  const alike = steps.filter((step) => step.verdict === verdict && step.standing);
  return worstStepsOf(alike)[0]?.step ?? alike[0] ?? steps[0];
}

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

/** At #/campaign/ID/results/CASE/STEP. Case and step default to the worst. */
export function ResultsScreen(open: OpenCampaign): ReactNode {
  const { campaign, results } = open;
  const [caseId, stepId] = useRoute(({ parts }) => parts).slice(3);
  const { cases } = results;
  const testCase = cases.find(({ id }) => id === caseId) ?? cases.find(({ verdict }) => verdict === results.verdict);
  const step = testCase && (testCase.steps.find(({ id }) => id === stepId) ?? tellingStepOf(testCase));
  const show = (...ids: string[]): void => go('campaign', campaign.id, 'results', ...ids);
  return (
    <Columns widths="minmax(230px, 2fr) minmax(0, 4.5fr) minmax(0, 5fr)">
      <Panel title="Cases" untitled style={{ padding: 0, gap: 0 }}>
        {cases.map(({ id, title, verdict, passed, total }) => (
          <UnstyledButton
            key={id}
            ref={id === testCase?.id ? bringIntoView : undefined}
            className="choice"
            px="sm"
            py={6}
            aria-current={id === testCase?.id}
            style={{ borderBottom: '1px solid var(--rule)' }}
            onClick={() => show(id)}
          >
            <Group component="span" justify="space-between" wrap="nowrap" gap={4} fz={13}>
              <b>{id}</b>
              <VerdictLabel verdict={verdict} />
            </Group>
            <Group component="span" justify="space-between" wrap="nowrap" align="start" gap="xs">
              <Text span size="xs" c="dimmed">
                {title}
              </Text>
              {total > 0 && (
                <Text span size="xs" c="dimmed" className="nowrap">
                  {passed} of {total}
                </Text>
              )}
            </Group>
          </UnstyledButton>
        ))}
      </Panel>
      {testCase && (
        <CasePanel
          key={testCase.id}
          outline={campaign.outline}
          testCase={testCase}
          chosen={step}
          onChoose={(id) => show(testCase.id, id)}
        />
      )}
      {step && <AttemptPanel key={step.id} open={open} step={step} />}
    </Columns>
  );
}
