import { Button, Group, NativeSelect, Text } from '@mantine/core';
import { IconCircleDashed, IconRepeat } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Attempt } from '../../core/campaign/campaign.ts';
import type { StepResult } from '../../core/campaign/results.ts';
import { toneOf } from '../../core/drawing/fixture-views.ts';
import { VERDICT_WORDS } from '../../core/judging/verdict.ts';
import { entryIn } from '../../core/plan/lab-defined.ts';
import { describeConditions } from '../../core/plan/outline.ts';
import { call } from '../api/client.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { localTime } from '../parts/facts.tsx';
import { FigurePlot } from '../parts/figure-plot.tsx';
import { MeasurementTable } from '../parts/measurement-table.tsx';
import { Empty, Notice, Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { go } from '../shell/route.ts';
import { AttemptTraces } from '../trace/attempt-traces.tsx';
import { EnterCaseButton, EnteredCase } from './case-entry.tsx';
import { CaptureLinks, EvidenceList } from './evidence-list.tsx';

function AttemptDetails({ campaignId, attempt }: { campaignId: string; attempt: Attempt }): ReactNode {
  const { stepId, number, verdict, reason, measurements, evidence } = attempt;
  const figures = useQuery('attempts.figures', { campaignId, stepId, number });
  if (entryIn(evidence)) return <EnteredCase campaignId={campaignId} attempt={attempt} />;
  return (
    <>
      {reason && <Notice tone={toneOf(verdict)}>{reason}</Notice>}
      <Problem text={figures.problem} />
      {figures.data?.map((figure) => (
        <div key={figure.title} style={{ height: 250 }}>
          <FigurePlot figure={figure} />
        </div>
      ))}
      <AttemptTraces evidence={evidence} measurements={measurements} />
      <MeasurementTable measurements={measurements} />
      <EvidenceList evidence={evidence} />
    </>
  );
}

/** All that stands behind the verdict of one step. */
export function AttemptPanel({ open, step }: { open: OpenCampaign; step: StepResult }): ReactNode {
  const { campaign, attempts } = open;
  const isLabDefined = campaign.outline.cases.find(({ id }) => id === step.caseId)?.basis === 'lab-defined';
  const [picked, setPicked] = useState<number>();
  const action = useAction();
  const own = attempts.filter(({ stepId }) => stepId === step.id);
  const attempt = own.find(({ number }) => number === picked) ?? step.standing;
  const options = own.map(({ number, verdict }) => ({
    value: String(number),
    label: `Attempt ${number}: ${VERDICT_WORDS[verdict]}${number === step.standing?.number ? ' (counts)' : ''}`,
  }));
  const repeat = async (): Promise<void> => {
    await call('run.repeat', { campaignId: campaign.id, stepId: step.id });
    go('campaign', campaign.id, 'run');
  };
  return (
    <Panel title={step.label} aside={<VerdictLabel verdict={attempt?.verdict ?? 'not-run'} size="1rem" />}>
      <Text size="xs" c="dimmed">
        {describeConditions(campaign.outline, step)}
        {attempt && ` · ${localTime(attempt.endedAt)}`}
      </Text>
      <Group gap="xs">
        {attempt && <CaptureLinks evidence={attempt.evidence} />}
        {isLabDefined ? (
          <EnterCaseButton open={open} step={step} />
        ) : (
          <Button variant="default" size="xs" leftSection={<IconRepeat size={14} />} onClick={() => action.run(repeat)}>
            {attempt ? 'Repeat this step' : 'Run this step'}
          </Button>
        )}
        {own.length > 1 && (
          <NativeSelect
            size="xs"
            aria-label="Attempt"
            value={attempt?.number}
            data={options}
            onChange={({ target }) => setPicked(Number(target.value))}
          />
        )}
      </Group>
      <Problem text={action.problem} />
      {attempt ? (
        <AttemptDetails key={attempt.number} campaignId={campaign.id} attempt={attempt} />
      ) : (
        <Empty icon={IconCircleDashed} title="This step has not been run" />
      )}
    </Panel>
  );
}
