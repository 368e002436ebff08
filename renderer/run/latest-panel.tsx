import { Group, Text } from '@mantine/core';
import { IconWaveSine } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { decisiveMeasurement } from '../../core/campaign/results.ts';
import type { JudgedMeasurement } from '../../core/judging/measurement.ts';
import { measurementText } from '../../core/judging/wording.ts';
import { describeConditions } from '../../core/plan/outline.ts';
import { useQuery } from '../api/hooks.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { FigurePlot } from '../parts/figure-plot.tsx';
import { MeasurementTable } from '../parts/measurement-table.tsx';
import { Empty } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { useRun } from './run-store.ts';

function Readout({ measurement }: { measurement: JudgedMeasurement }): ReactNode {
  const { value, limit, margin, flag } = measurementText(measurement);
  const cells = [
    [measurement.label, value],
    [flag ? `Limit (${flag})` : 'Limit', limit],
    ['Margin', margin],
  ];
  return (
    <Group gap={36} wrap="nowrap" align="end" className="figures">
      {cells.map(([label, text]) => (
        <div key={label}>
          <Text size="xs" c="dimmed" lineClamp={1}>
            {label}
          </Text>
          <Text fz="1.5rem" fw={600} lh={1.2} className="nowrap">
            {text}
          </Text>
        </div>
      ))}
    </Group>
  );
}

/** The last measurement: its value nearest to a limit in large figures, then its plot or its table. */
export function LatestPanel({ campaign, attempts }: OpenCampaign): ReactNode {
  const live = useRun(({ latest }) => (latest?.campaignId === campaign.id ? latest : undefined));
  const attempt = live?.attempt ?? attempts.findLast(({ verdict }) => verdict !== 'not-run');
  const stored = useQuery(
    'attempts.figures',
    attempt && !live ? { campaignId: campaign.id, stepId: attempt.stepId, number: attempt.number } : undefined,
  );
  const step = campaign.outline.steps.find(({ id }) => id === attempt?.stepId);
  if (!attempt || !step)
    return (
      <Panel title="Last measurement">
        <Empty
          icon={IconWaveSine}
          title="Nothing measured yet"
          text="Each value appears here with its limit and margin."
        />
      </Panel>
    );

  const [figure] = live?.figures ?? stored.data ?? [];
  const decisive = decisiveMeasurement(attempt);
  return (
    <Panel
      title="Last measurement"
      aside={
        <Text size="sm" c="dimmed" truncate flex={1} ta="right">
          {step.caseId} {step.label}, {describeConditions(campaign.outline, step)}
        </Text>
      }
    >
      <Group justify="space-between" wrap="nowrap" mih={46}>
        {decisive ? <Readout measurement={decisive} /> : <span />}
        <VerdictLabel verdict={attempt.verdict} size="1.7rem" />
      </Group>
      {attempt.reason && <Text size="sm">{attempt.reason}</Text>}
      {figure ? (
        <div className="grow" style={{ minHeight: 200 }}>
          <FigurePlot figure={figure} />
        </div>
      ) : (
        <MeasurementTable measurements={attempt.measurements} />
      )}
    </Panel>
  );
}
