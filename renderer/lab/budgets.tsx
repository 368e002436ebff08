import { ActionIcon, Autocomplete, Group, NativeSelect, Table, Text, TextInput } from '@mantine/core';
import { IconPlusMinus, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { manualBench, simulatedBench } from '../../core/bench/bench-config.ts';
import {
  type Contribution,
  contributionsTo,
  type Distribution,
  expandedUncertainty,
} from '../../core/judging/decision.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { contributionText, DISTRIBUTION_WORDS, scopeText } from '../../core/records/budget.ts';
import { displayScale, formatValue, parseTypedNumber, type Unit } from '../../core/units.ts';
import { call } from '../api/client.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import { ActionForm } from '../parts/action-form.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Empty, Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { useMay } from '../shell/session.ts';
import { usePlanChoice } from './plan-select.tsx';

const SIZES: Partial<Record<Unit, number[]>> = {
  s: [1e-9, 1e-6, 1e-3],
  Hz: [1e3, 1],
  V: [1e-3, 1],
  'V peak': [1e-3],
  A: [1e-6, 1e-3],
  Ω: [1e-3, 1],
};
const RELATIVE = '% of the value';

function ContributionForm({
  limits,
  disabled,
  onAdd,
}: {
  limits: Limit[];
  disabled: boolean;
  onAdd(added: Contribution): Promise<void>;
}): ReactNode {
  const [entered, setEntered] = useState({ scope: '', source: '', size: '', symbol: '', distribution: 'expanded' });
  const field = (key: keyof typeof entered) => ({
    value: entered[key],
    onChange: ({ target }: { target: { value: string } }) => setEntered({ ...entered, [key]: target.value }),
  });
  const measured = limits.filter(({ unit }) => unit !== 'count');
  const scopes = new Map<string, Pick<Contribution, 'quantity' | 'unit'>>(
    [...measured.map(({ unit }) => ({ unit })), ...measured.map(({ quantity, unit }) => ({ quantity, unit }))].map(
      (each) => [scopeText(each), each],
    ),
  );
  const scope = scopes.get(entered.scope) ?? [...scopes.values()][0];
  if (!scope) return null;
  const scales = [
    ...(SIZES[scope.unit] ?? [1]).map((size) => displayScale(scope.unit, size)),
    { factor: 100, symbol: RELATIVE },
  ];
  const scale = scales.find(({ symbol }) => symbol === entered.symbol) ?? scales[0]!;
  const add = (): Promise<void> =>
    onAdd({
      ...scope,
      source: entered.source,
      value: parseTypedNumber(entered.size) / scale.factor,
      relative: scale.symbol === RELATIVE,
      distribution: entered.distribution as Distribution,
    });
  return (
    <ActionForm label="Add to the budget" disabled={disabled} onSubmit={add}>
      <NativeSelect label="Quantity" data={[...scopes.keys()]} {...field('scope')} />
      <TextInput required label="Source" placeholder="Time base, probe, positioning…" {...field('source')} />
      <Group grow>
        <TextInput required label="Size, ±" inputMode="decimal" {...field('size')} />
        <NativeSelect label="In" data={scales.map(({ symbol }) => symbol)} {...field('symbol')} value={scale.symbol} />
      </Group>
      <NativeSelect
        label="Distribution"
        data={Object.entries(DISTRIBUTION_WORDS).map(([value, label]) => ({ value, label }))}
        {...field('distribution')}
      />
    </ActionForm>
  );
}

/** The fixed and the relative part of U, which add in quadrature. */
function totalText(budget: readonly Contribution[], { quantity = '', unit }: Contribution): string {
  const own = contributionsTo(budget, quantity, unit);
  const [fixed, relative] = [false, true].map((kind) =>
    expandedUncertainty(
      own.filter((each) => each.relative === kind),
      1,
    ),
  );
  return [fixed && formatValue(fixed, unit), relative && `${formatValue(relative, 'fraction')} of the value`]
    .filter(Boolean)
    .join(' and ');
}

export function Budgets(): ReactNode {
  const { planId, select } = usePlanChoice();
  const limits = useQuery('limits.list', planId ? { planId } : undefined).data ?? [];
  const { data: budgets = [], problem, reload } = useQuery('budgets.list', {});
  const [bench, setBench] = useState(manualBench([]).name);
  const action = useAction();
  const disabled = !useMay('reviewer', 'administrator');
  const budget = budgets.find(({ key }) => key === bench.trim())?.value ?? [];
  const store = (changed: Contribution[]): Promise<void> =>
    call('budgets.set', { bench, budget: changed }).then(reload);
  const kept = useQuery('benches.list', {}).data ?? [];
  const benches = [
    ...new Set([
      ...[manualBench([]), simulatedBench([]), ...kept].map(({ name }) => name),
      ...budgets.map(({ key }) => key),
    ]),
  ];
  return (
    <Columns widths="minmax(0, 1fr) 380px">
      <Panel
        title="Uncertainty budget"
        aside={
          <Autocomplete
            size="xs"
            w={260}
            aria-label="Name of the bench"
            data={benches}
            filter={({ options }) => options}
            value={bench}
            onChange={setBench}
          />
        }
      >
        <Problem text={problem ?? action.problem} />
        {budget.length === 0 ? (
          <Empty
            icon={IconPlusMinus}
            title="This bench has no budget"
            text="With one, reports state each value’s uncertainty, and campaigns can use a guard band."
          />
        ) : (
          <ListTable titles={['Quantity', 'Source', 'Size', 'Distribution', 'U of the quantity, k = 2', '(Remove)']}>
            {[...budget.entries()].map(([index, each]) => (
              <Table.Tr key={index}>
                <Table.Td>{scopeText(each)}</Table.Td>
                <Table.Td>{each.source}</Table.Td>
                <Table.Td>{contributionText(each)}</Table.Td>
                <Table.Td>{DISTRIBUTION_WORDS[each.distribution]}</Table.Td>
                <Table.Td>{totalText(budget, each)}</Table.Td>
                <Table.Td>
                  <ActionIcon
                    variant="default"
                    size="sm"
                    disabled={disabled}
                    aria-label={`Remove ${each.source}`}
                    onClick={() => action.run(() => store(budget.toSpliced(index, 1)))}
                  >
                    <IconTrash size={14} />
                  </ActionIcon>
                </Table.Td>
              </Table.Tr>
            ))}
          </ListTable>
        )}
      </Panel>
      <Panel title="New contribution" aside={select}>
        <Text size="xs" c="dimmed">
          Contributions add in quadrature. A campaign keeps the budget that it began with.
        </Text>
        <ContributionForm limits={limits} disabled={disabled} onAdd={(added) => store([...budget, added])} />
      </Panel>
    </Columns>
  );
}
