import { Anchor, Checkbox, Group, Radio, SimpleGrid, Table, Text, TextInput, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import {
  type Assignment,
  type BenchConfig,
  isSimulated,
  manualBench,
  narrowedTo,
  simulatedBench,
} from '../../core/bench/bench-config.ts';
import { ROLE_WORDS, type Role } from '../../core/bench/roles.ts';
import { useQuery } from '../api/hooks.ts';
import { Notice } from '../parts/notices.tsx';
import { hrefOf } from '../shell/route.ts';
import type { Draft, PlanInfo } from '../wizard/draft.ts';
import { Coverage } from './coverage.tsx';
import { ProgramConsent } from './program-consent.tsx';

interface Props {
  plan: PlanInfo;
  ics: Draft;
  caseIds: string[];
  bench: BenchConfig;
  onChange(bench: BenchConfig): void;
}

const MARKED = 'Results are marked SIMULATED on every screen and every page of the report.';

const COLUMNS = {
  equipment: 'Make and model',
  serial: 'Serial number',
  calibratedOn: 'Calibrated on',
  calibrationDue: 'Calibration due',
} as const;

function Faults({ plan, bench, onChange }: Props): ReactNode {
  return (
    <>
      <Notice tone="undecided">{MARKED}</Notice>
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

function KeptBench({ plan, ics, caseIds, bench }: Props): ReactNode {
  return (
    <>
      {isSimulated(bench) && <Notice tone="undecided">{MARKED}</Notice>}
      <ProgramConsent bench={bench} />
      <Title order={3}>What it can run</Title>
      <Coverage bench={bench} planId={plan.id} ics={ics} caseIds={caseIds} />
    </>
  );
}

export function BenchForm(props: Props): ReactNode {
  const { plan, bench, onChange } = props;
  const manual = manualBench(plan.roles);
  const recalled = useQuery('benches.recall', { name: manual.name }).data;
  const kept = useQuery('benches.list', {}).data ?? [];
  const roles = Object.fromEntries(plan.roles.map((role) => [role, recalled?.roles[role] ?? manual.roles[role]]));
  const choices = [
    {
      own: simulatedBench(plan.roles),
      text: 'A model of the product and the instruments. Needs no equipment.',
      Details: Faults,
    },
    {
      own: { ...manual, roles },
      text: 'You work the instruments, type the readings and import files from any oscilloscope.',
      Details: Equipment,
    },
    ...kept.map((each) => {
      const own = narrowedTo(each, plan.roles);
      return {
        own,
        text: Object.keys(own.instruments ?? {}).join(', ') || 'No instrument plays a role of this plan.',
        Details: KeptBench,
      };
    }),
  ];
  const choiceOf = (name: string): (typeof choices)[number] =>
    choices.find(({ own }) => own.name === name) ?? choices[0]!;
  const { Details } = choiceOf(bench.name);
  return (
    <>
      <Radio.Group aria-label="Kind of bench" value={bench.name} onChange={(name) => onChange(choiceOf(name).own)}>
        <SimpleGrid cols={2}>
          {choices.map(({ own: { name }, text }) => (
            <Radio.Card key={name} value={name} p="sm">
              <Group wrap="nowrap" align="start" gap="sm">
                <Radio.Indicator />
                <div>
                  <Text size="sm" fw={600}>
                    {name}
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
      <Text size="xs" c="dimmed">
        Benches with instruments are set up on the{' '}
        <Anchor inherit underline="always" href={hrefOf('bench')}>
          Bench screen
        </Anchor>
        . The ICS is kept meanwhile.
      </Text>
      <Details {...props} />
    </>
  );
}
