import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { fieldMapOf } from '../../core/campaign/field-map.ts';
import type { StepResult } from '../../core/campaign/results.ts';
import { sideView, topView } from '../../core/drawing/fixture-views.ts';
import { describePosition, type Fixture, heightsOf } from '../../core/fixture/fixture.ts';
import type { OutlinedStep } from '../../core/plan/outline.ts';
import { DrawingView } from '../parts/drawing-view.tsx';
import { Panel } from '../parts/panel.tsx';

interface Props {
  fixture: Fixture;
  steps: readonly StepResult[];
  /** The step in hand. */
  step?: OutlinedStep;
}

/** Done points are coloured by the same case, on the same sample, at the same temperature. Between runs, by all. */
export function FixturePanel({ fixture, steps, step }: Props): ReactNode {
  const next = fixture.positions.find(({ id }) => id === step?.positionId);
  const isAlike = ({ caseId, sample, temperatureC }: OutlinedStep): boolean =>
    !step || (caseId === step.caseId && sample === step.sample && temperatureC === step.temperatureC);
  const { marks } = fieldMapOf(steps.filter(isAlike));
  const zMm = next?.zMm ?? heightsOf(fixture)[0] ?? 0;
  return (
    <Panel
      title="Fixture"
      aside={
        <Text size="sm" fw={600} c="var(--accent)">
          {next ? describePosition(next) : `At ${zMm} mm`}
        </Text>
      }
    >
      <DrawingView drawing={topView(fixture, zMm, { marks, next })} style={{ flex: '3 1 0', minHeight: 0 }} />
      <DrawingView drawing={sideView(fixture, { marks, next })} style={{ flex: '1 1 0', minHeight: 0 }} />
    </Panel>
  );
}
