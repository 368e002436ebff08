import { Anchor, Button, Checkbox, Group, Table, Text, Title } from '@mantine/core';
import { type ReactNode, useMemo, useState } from 'react';
import { chartOf } from '../../core/campaign/chart.ts';
import { type CaseResult, captureReuse, decisiveMeasurement, type StepResult } from '../../core/campaign/results.ts';
import { measurementText } from '../../core/judging/wording.ts';
import { describeConditions, type Outline } from '../../core/plan/outline.ts';
import { BASIS_WORDS } from '../../core/plan/plan.ts';
import { FigurePlot } from '../parts/figure-plot.tsx';
import { Notice } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { FieldMaps } from './field-maps.tsx';

const PAGE_ROWS = 100;

interface Props {
  outline: Outline;
  testCase: CaseResult;
  chosen?: StepResult;
  onChoose(stepId: string): void;
}

function StepTable({ outline, testCase, chosen, onChoose }: Props): ReactNode {
  const [onlyOpen, setOnlyOpen] = useState(testCase.verdict === 'fail');
  const [shown, setShown] = useState(PAGE_ROWS);
  const steps = testCase.steps.filter(({ verdict }) => !onlyOpen || verdict !== 'pass');
  return (
    <>
      <Group justify="space-between" mt={4}>
        <Title order={3}>Steps</Title>
        <Checkbox
          size="xs"
          label="Hide those that passed"
          checked={onlyOpen}
          onChange={({ target }) => setOnlyOpen(target.checked)}
        />
      </Group>
      <Table verticalSpacing={3} horizontalSpacing={6} fz={13}>
        <Table.Thead>
          <Table.Tr>
            {['Step', 'Least margin', 'Verdict'].map((title) => (
              <Table.Th key={title} className="nowrap">
                {title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {steps.slice(0, shown).map((step) => {
            const decisive = decisiveMeasurement(step.standing);
            return (
              <Table.Tr
                key={step.id}
                className="choice"
                aria-current={step.id === chosen?.id}
                onClick={() => onChoose(step.id)}
              >
                <Table.Td>
                  <Anchor component="button" inherit ta="left">
                    {step.label}
                  </Anchor>
                  <Text size="xs" c="dimmed">
                    {describeConditions(outline, step)}
                    {step.attemptCount > 1 && `, ${step.attemptCount} attempts`}
                  </Text>
                </Table.Td>
                <Table.Td className="nowrap">{decisive ? measurementText(decisive).margin : '–'}</Table.Td>
                <Table.Td>
                  <VerdictLabel verdict={step.verdict} />
                </Table.Td>
              </Table.Tr>
            );
          })}
        </Table.Tbody>
      </Table>
      {steps.length > shown && (
        <Button variant="default" size="xs" onClick={() => setShown(shown + 5 * PAGE_ROWS)}>
          Show more ({steps.length - shown} left)
        </Button>
      )}
    </>
  );
}

export function CasePanel(props: Props): ReactNode {
  const { outline, testCase, chosen, onChoose } = props;
  const { id, title, description, clauses, basis, samples, steps, notApplicable } = testCase;
  const reuse = captureReuse(steps);
  const chart = useMemo(() => chartOf(testCase), [testCase]);
  return (
    <Panel title={`${id} ${title}`}>
      <Text size="xs">{description}</Text>
      <Text size="xs" c="dimmed">
        {clauses.join('; ')}. {BASIS_WORDS[basis]}.
      </Text>
      {reuse && <Notice tone="undecided">{reuse}</Notice>}
      {notApplicable && <Notice>Not applicable: {notApplicable}</Notice>}
      {samples.length > 1 && (
        <Text size="xs">
          {samples.map(({ sample, passed, total }) => `${sample}: ${passed} of ${total}`).join(' · ')}
        </Text>
      )}
      {outline.fixture && chosen && (
        <FieldMaps fixture={outline.fixture} steps={steps} chosen={chosen} onChoose={onChoose} />
      )}
      {chart && (
        <div className="fixed" style={{ height: 220 }}>
          <FigurePlot figure={chart} />
        </div>
      )}
      {steps.length > 0 && <StepTable {...props} />}
    </Panel>
  );
}
