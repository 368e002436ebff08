import { Group, Progress, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { isSimulated } from '../../core/bench/bench-config.ts';
import { roughDuration, secondsLeft } from '../../core/campaign/pace.ts';
import { isActive } from '../../core/campaign/run-state.ts';
import { describeConditions } from '../../core/plan/outline.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { DrawingView } from '../parts/drawing-view.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { Controls } from './controls.tsx';
import { FixturePanel } from './fixture-panel.tsx';
import { LatestPanel } from './latest-panel.tsx';
import { useRun } from './run-store.ts';
import { Status } from './status.tsx';

function Remaining({ campaign, attempts, results }: OpenCampaign): ReactNode {
  const total = campaign.outline.steps.length;
  const seconds = results.stepsDone < total ? secondsLeft(attempts, total - results.stepsDone) : undefined;
  const failed = results.cases.flatMap(({ steps }) => steps).filter(({ verdict }) => verdict === 'fail').length;
  return (
    <>
      <Progress
        aria-label="Progress"
        value={(100 * results.stepsDone) / (total || 1)}
        flex={1}
        transitionDuration={0}
      />
      <Text size="sm" className="figures nowrap">
        <b>
          {results.stepsDone} of {total}
        </b>{' '}
        steps
        {failed > 0 && (
          <Text span inherit c="var(--fail)" fw={600}>
            , {failed} failed
          </Text>
        )}
        {seconds !== undefined && `, ${roughDuration(seconds)} left`}
      </Text>
    </>
  );
}

export function RunScreen(open: OpenCampaign): ReactNode {
  const { campaign, attempts, results } = open;
  const { outline } = campaign;
  const run = useRun(({ state }) => (state?.campaignId === campaign.id ? state : undefined));
  const step = outline.steps.find(({ id }) => id === run?.stepId);
  const title = outline.cases.find(({ id }) => id === step?.caseId)?.title;
  const fixture = outline.fixture?.positions.length ? outline.fixture : undefined;
  const drawing = run?.prompt?.drawing;
  return (
    <>
      <Panel title="Instruction" size="fixed" untitled>
        <Text size="sm" c="dimmed" truncate>
          {step ? `${step.caseId} ${title}: ${step.label}, ${describeConditions(outline, step)}` : campaign.bench.name}
        </Text>
        <Status open={open} run={run} />
      </Panel>
      <Columns widths={fixture || drawing ? 'minmax(0, 2fr) minmax(0, 3fr)' : 'minmax(0, 1fr)'}>
        {drawing && (
          <Panel title={drawing.title}>
            <DrawingView drawing={drawing} style={{ flex: '1 1 0', minHeight: 0 }} />
          </Panel>
        )}
        {fixture && !drawing && (
          <FixturePanel fixture={fixture} steps={results.cases.flatMap(({ steps }) => steps)} step={step} />
        )}
        <LatestPanel {...open} />
      </Columns>
      <Group wrap="nowrap" mih={30}>
        <Remaining {...open} />
        {run && isActive(run) && (
          <Controls
            run={run}
            step={step}
            lastStepId={attempts.at(-1)?.stepId}
            simulated={isSimulated(campaign.bench)}
          />
        )}
      </Group>
    </>
  );
}
