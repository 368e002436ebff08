import { Anchor, Checkbox, Group, Table, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { sideView, topView } from '../../core/drawing/fixture-views.ts';
import { heightsOf } from '../../core/fixture/fixture.ts';
import type { Outline } from '../../core/plan/outline.ts';
import { describeActions } from '../../core/plan/schedule.ts';
import { counted } from '../../core/units.ts';
import { DrawingView } from '../parts/drawing-view.tsx';
import { Notice } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import type { PlanInfo } from './draft.ts';

interface Props {
  plan: PlanInfo;
  /** Absent while the declarations have mistakes. */
  outline?: Outline;
  /** The fields that keep it absent. */
  missing: string[];
  leftOut: string[];
  onLeftOut(caseIds: string[]): void;
}

function Workload({ outline: { actions, fixture, labValues } }: { outline: Outline }): ReactNode {
  return (
    <>
      <Text size="sm">
        <b>{counted(actions.steps, 'step')}</b>, with {describeActions(actions)}.
      </Text>
      {labValues?.source === 'missing' && (
        <Notice tone="undecided">
          {labValues.title}: enter them under Laboratory, Plan values. Until then a real bench blocks the cases that
          need them, and the simulated bench uses examples.
        </Notice>
      )}
      {fixture && fixture.positions.length > 0 && (
        <>
          <Group grow wrap="nowrap" gap="xs">
            <DrawingView drawing={topView(fixture, heightsOf(fixture)[0] ?? 0)} style={{ height: 140 }} />
            <DrawingView drawing={sideView(fixture)} style={{ height: 140 }} />
          </Group>
          <Text size="sm">
            <b>{counted(fixture.positions.length, 'position')}</b>, at heights of {heightsOf(fixture).join(', ')} mm.
          </Text>
        </>
      )}
    </>
  );
}

/** The cases, positions and work that follow from the ICS so far. */
export function Consequences({ plan, outline, missing, leftOut, onLeftOut }: Props): ReactNode {
  const stepsByCase = Map.groupBy(outline?.steps ?? [], ({ caseId }) => caseId);
  const ids = plan.cases.map(({ id }) => id);
  const toggle = (id: string): void => {
    const changed = leftOut.includes(id) ? leftOut.filter((other) => other !== id) : [...leftOut, id];
    if (changed.length < ids.length) onLeftOut(changed);
  };
  const chooseAll = (
    <Anchor component="button" size="xs" onClick={() => onLeftOut(leftOut.length > 0 ? [] : ids.slice(1))}>
      {leftOut.length > 0 ? 'Choose all' : 'Only the first'}
    </Anchor>
  );
  return (
    <div className="column">
      <Panel title="What follows" size="fixed">
        {outline ? (
          <Workload outline={outline} />
        ) : (
          <Text size="sm" c="dimmed">
            Cases and positions appear here once the declarations are complete.
            {missing.length > 0 && ` Still open: ${missing.join(', ')}.`}
          </Text>
        )}
      </Panel>
      <Panel title="Test cases" size="grow" aside={chooseAll}>
        <Table verticalSpacing={3} horizontalSpacing={0}>
          <Table.Tbody>
            {plan.cases.map(({ id, title }) => {
              const notApplicable = outline?.cases.find((each) => each.id === id)?.notApplicable;
              const steps = stepsByCase.get(id)?.length;
              return (
                <Table.Tr key={id}>
                  <Table.Td>
                    <Checkbox
                      size="xs"
                      label={`${id} ${title}`}
                      description={notApplicable}
                      checked={!leftOut.includes(id)}
                      onChange={() => toggle(id)}
                    />
                  </Table.Td>
                  <Table.Td ta="right" c="dimmed" fz="xs" className="nowrap">
                    {notApplicable ? 'Not applicable' : steps && counted(steps, 'step')}
                  </Table.Td>
                </Table.Tr>
              );
            })}
          </Table.Tbody>
        </Table>
      </Panel>
    </div>
  );
}
