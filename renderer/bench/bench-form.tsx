import { Checkbox, Group, Radio, SimpleGrid, Table, Text, TextInput, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import {
  type Assignment,
  type BenchConfig,
  isSimulated,
  manualBench,
  simulatedBench,
} from '../../core/bench/bench-config.ts';
import { ROLE_WORDS, type Role } from '../../core/bench/roles.ts';
import { useQuery } from '../api/hooks.ts';
import { Notice } from '../parts/notices.tsx';
import type { PlanInfo } from '../wizard/draft.ts';

interface Props {
  plan: PlanInfo;
  bench: BenchConfig;
  onChange(bench: BenchConfig): void;
}

const KINDS = {
  simulated: ['Simulated bench', 'A model of the product and the instruments. Needs no equipment.'],
  manual: ['Manual bench', 'You work the instruments, type the readings and import files from any oscilloscope.'],
};

const COLUMNS = {
  equipment: 'Make and model',
  serial: 'Serial number',
  calibratedOn: 'Calibrated on',
  calibrationDue: 'Calibration due',
} as const;

function Faults({ plan, bench, onChange }: Props): ReactNode {
  return (
    <>
      <Notice tone="undecided">Results are marked SIMULATED on every screen and every page of the report.</Notice>
      <Checkbox.Group
        label="Build faults into the simulated product"
        value={bench.faults}
        onChange={(faults) => onChange({ ...bench, faults })}
      >
        <SimpleGrid cols={2} verticalSpacing={8} mt={8}>
          {plan.faults.map(({ name, description }) => (
            <Checkbox key={name} size="xs" value={name} label={description} />
          ))}
        </SimpleGrid>
      </Checkbox.Group>
    </>
  );
}

function Equipment({ bench, onChange }: Props): ReactNode {
  const rows = Object.entries(bench.roles) as [Role, Assignment][];
  return (
    <>
      <Title order={3}>Equipment, as the report lists it</Title>
      <Table horizontalSpacing={4} withRowBorders={false} verticalSpacing={3}>
        <Table.Thead>
          <Table.Tr>
            {['Role', ...Object.values(COLUMNS)].map((title) => (
              <Table.Th key={title}>{title}</Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map(([role, assignment]) => (
            <Table.Tr key={role}>
              <Table.Td>{ROLE_WORDS[role]}</Table.Td>
              {(Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).map((key) => (
                <Table.Td key={key}>
                  <TextInput
                    size="xs"
                    aria-label={`${ROLE_WORDS[role]}: ${COLUMNS[key]}`}
                    placeholder={key.startsWith('calibrat') ? 'YYYY-MM-DD' : undefined}
                    value={assignment[key] ?? ''}
                    onChange={({ target }) =>
                      onChange({
                        ...bench,
                        roles: { ...bench.roles, [role]: { ...assignment, [key]: target.value || undefined } },
                      })
                    }
                  />
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </>
  );
}

export function BenchForm(props: Props): ReactNode {
  const { plan, bench, onChange } = props;
  const manual = manualBench(plan.roles);
  const recalled = useQuery('benches.recall', { name: manual.name }).data;
  const roles = Object.fromEntries(plan.roles.map((role) => [role, recalled?.roles[role] ?? manual.roles[role]]));
  const choose = (kind: string): void =>
    onChange(kind === 'manual' ? { ...manual, roles } : simulatedBench(plan.roles));
  return (
    <>
      <Radio.Group aria-label="Kind of bench" value={isSimulated(bench) ? 'simulated' : 'manual'} onChange={choose}>
        <SimpleGrid cols={2}>
          {Object.entries(KINDS).map(([kind, [title, text]]) => (
            <Radio.Card key={kind} value={kind} p="sm">
              <Group wrap="nowrap" align="start" gap="sm">
                <Radio.Indicator />
                <div>
                  <Text size="sm" fw={600}>
                    {title}
                  </Text>
                  <Text size="xs" c="dimmed">
                    {text}
                  </Text>
                </div>
              </Group>
            </Radio.Card>
          ))}
        </SimpleGrid>
      </Radio.Group>
      {isSimulated(bench) ? <Faults {...props} /> : <Equipment {...props} />}
    </>
  );
}
