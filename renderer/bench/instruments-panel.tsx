import { ActionIcon, Button, Checkbox, Group, Menu, Modal, Table, Text } from '@mantine/core';
import { IconPencil, IconPlus, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { BenchConfig } from '../../core/bench/bench-config.ts';
import { describeIdentity } from '../../core/bench/identity.ts';
import { messageOf } from '../../core/errors.ts';
import type { OutputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import { ListTable } from '../parts/list-table.tsx';
import { Problem, SimulatedTag } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { AskFirst } from './ask-first.tsx';
import { Calibration } from './calibration.tsx';
import { type DriverInfo, withoutInstrument } from './edits.ts';
import { InstrumentForm } from './instrument-form.tsx';
import { ProgramConsent } from './program-consent.tsx';

export type Tests = Record<
  string,
  (Partial<OutputOf<'benches.test'>> & { problem?: string; busy?: boolean }) | undefined
>;

function Answer({ identity, warning, problem }: NonNullable<Tests[string]>): ReactNode {
  return (
    <>
      {identity && (
        <Text size="xs" c="var(--pass)">
          Answers: {describeIdentity(identity)} {identity.simulated && <SimulatedTag />}
        </Text>
      )}
      <Text size="xs" c="var(--fail)">
        {problem ?? warning}
      </Text>
    </>
  );
}

interface Props {
  bench: BenchConfig;
  drivers: readonly DriverInfo[];
  tests: Tests;
  onTests(change: (tests: Tests) => Tests): void;
  onChange(bench: BenchConfig): Promise<void>;
}

export function InstrumentsPanel({ bench, drivers, tests, onTests, onChange }: Props): ReactNode {
  const [editing, setEditing] = useState<{ driver: DriverInfo; name?: string }>();
  const action = useAction();
  const instruments = Object.entries(bench.instruments ?? {});
  const note = (name: string, test: Tests[string]): void => onTests((before) => ({ ...before, [name]: test }));

  /** One after the other, since two may share a link. */
  async function test(...names: string[]): Promise<void> {
    for (const name of names) note(name, { busy: true });
    for (const name of names) {
      const failed = (error: unknown): Tests[string] => ({ problem: messageOf(error).replace(`${name}: `, '') });
      note(name, await call('benches.test', { bench, instrument: name }).catch(failed));
    }
  }

  async function save(changed: BenchConfig): Promise<void> {
    await onChange(changed);
    if (editing?.name) note(editing.name, undefined);
    setEditing(undefined);
  }

  const buttons = (
    <Group gap="xs" wrap="nowrap">
      <Checkbox
        size="xs"
        label="Log the traffic"
        checked={bench.logTraffic ?? false}
        onChange={({ target }) => action.run(() => onChange({ ...bench, logTraffic: target.checked }))}
      />
      <Button
        size="compact-sm"
        variant="default"
        disabled={instruments.length === 0}
        onClick={() => test(...instruments.map(([name]) => name))}
      >
        Test all
      </Button>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button size="compact-sm" leftSection={<IconPlus size={14} />}>
            Add an instrument
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {drivers.map((driver) => (
            <Menu.Item key={driver.id} onClick={() => setEditing({ driver })}>
              {driver.title}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
    </Group>
  );
  return (
    <Panel title="Instruments" aside={buttons} style={{ flex: '0 0 auto', maxHeight: '55%' }}>
      <ProgramConsent bench={bench} />
      <Problem text={action.problem} />
      {instruments.length === 0 ? (
        <Text size="sm" c="dimmed">
          None yet. Until an instrument takes a role, the operator plays it.
        </Text>
      ) : (
        <ListTable titles={['Name', 'Address', 'Serial', 'Calibration due', '(Actions)']}>
          {instruments.map(([name, config]) => (
            <Table.Tr key={name}>
              <Table.Th scope="row">{name}</Table.Th>
              <Table.Td style={{ overflowWrap: 'anywhere' }}>
                {config.address}
                <div role="status">{tests[name] && <Answer {...tests[name]} />}</div>
              </Table.Td>
              <Table.Td>{config.serial ?? '–'}</Table.Td>
              <Table.Td>
                <Calibration {...config} />
              </Table.Td>
              <Table.Td>
                <Group gap={4} wrap="nowrap" justify="end">
                  <Button
                    size="compact-xs"
                    variant="default"
                    aria-label={`Test ${name}`}
                    loading={tests[name]?.busy}
                    onClick={() => test(name)}
                  >
                    Test
                  </Button>
                  <ActionIcon
                    size="sm"
                    variant="default"
                    aria-label={`Edit ${name}`}
                    onClick={() => setEditing({ name, driver: drivers.find(({ id }) => id === config.driver)! })}
                  >
                    <IconPencil size={14} />
                  </ActionIcon>
                  <AskFirst
                    question={`Remove ${name} from this bench`}
                    onConfirm={() => action.run(() => onChange(withoutInstrument(bench, name)))}
                  >
                    <ActionIcon size="sm" variant="default" aria-label={`Remove ${name}`}>
                      <IconTrash size={14} />
                    </ActionIcon>
                  </AskFirst>
                </Group>
              </Table.Td>
            </Table.Tr>
          ))}
        </ListTable>
      )}
      {editing?.driver && (
        <Modal
          opened
          size={1100}
          title={editing.driver.title}
          closeButtonProps={{ 'aria-label': 'Close' }}
          onClose={() => setEditing(undefined)}
        >
          <InstrumentForm bench={bench} {...editing} onSave={save} />
        </Modal>
      )}
    </Panel>
  );
}
