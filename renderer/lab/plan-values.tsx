import { Group, NativeSelect, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { sideView, topView } from '../../core/drawing/fixture-views.ts';
import { InputError } from '../../core/errors.ts';
import { type Fixture, heightsOf } from '../../core/fixture/fixture.ts';
import { draftOf } from '../../core/plan/form.ts';
import { describeLabValues } from '../../core/plan/lab-data.ts';
import type { OutputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';
import { useQuery } from '../api/hooks.ts';
import { ActionForm } from '../parts/action-form.tsx';
import { DrawingView } from '../parts/drawing-view.tsx';
import { Notice, Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { SchemaForm } from '../parts/schema-form.tsx';
import { useMay } from '../shell/session.ts';

type Values = OutputOf<'values.list'>[number];

function Sketch({ fixture }: { fixture?: Fixture }): ReactNode {
  if (!fixture?.positions.length)
    return (
      <Text size="sm" c="dimmed">
        The positions are drawn here once every entry is complete.
      </Text>
    );
  return (
    <>
      <DrawingView drawing={sideView(fixture)} style={{ height: 130 }} />
      <Group gap="xs">
        {heightsOf(fixture).map((zMm) => (
          <div key={zMm} style={{ width: 150 }}>
            <DrawingView drawing={topView(fixture, zMm)} />
            <Text size="xs" ta="center">
              At {zMm} mm
            </Text>
          </div>
        ))}
      </Group>
    </>
  );
}

function Editor({ plan, select, onSaved }: { plan: Values; select: ReactNode; onSaved(): void }): ReactNode {
  const { planId, form, current } = plan;
  const [values, setValues] = useState(draftOf(form, current.values));
  const [tried, setTried] = useState(false);
  const { problems = [], fixture } = useQuery('values.preview', { planId, values }).data ?? {};
  async function save(): Promise<void> {
    setTried(true);
    if ((await call('values.preview', { planId, values })).problems.length > 0)
      throw new InputError('Correct the marked entries first.');
    await call('values.set', { planId, values });
    onSaved();
  }
  return (
    <Columns widths="3fr 2fr">
      <Panel title={current.title} aside={select}>
        <Text size="sm" c="dimmed">
          {form.description} A campaign keeps the values that it began with.
        </Text>
        <Notice tone={current.source === 'missing' ? 'undecided' : 'accent'}>{describeLabValues(current)}</Notice>
        <ActionForm label="Save the values" disabled={!useMay('reviewer', 'administrator')} onSubmit={save}>
          <SchemaForm form={form} value={values} onChange={setValues} problems={problems} showAllProblems={tried} />
        </ActionForm>
      </Panel>
      <Panel title="Fixture">
        <Sketch fixture={fixture} />
      </Panel>
    </Columns>
  );
}

export function PlanValues(): ReactNode {
  const { data: plans = [], problem, reload } = useQuery('values.list', {});
  const [picked, setPicked] = useState<string>();
  const plan = plans.find(({ planId }) => planId === picked) ?? plans[0];
  if (!plan) return <Problem text={problem} />;
  const select = (
    <NativeSelect
      size="xs"
      aria-label="Plan"
      value={plan.planId}
      data={plans.map(({ planId, planTitle }) => ({ value: planId, label: planTitle }))}
      onChange={({ target }) => setPicked(target.value)}
    />
  );
  return <Editor key={plan.planId} plan={plan} select={select} onSaved={reload} />;
}
