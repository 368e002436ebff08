import { ActionIcon, Modal, NativeSelect, Table } from '@mantine/core';
import { IconPencil } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { type Assignment, type BenchConfig, equipmentRecord } from '../../core/bench/bench-config.ts';
import { ROLE_WORDS, type Role } from '../../core/bench/roles.ts';
import { useAction } from '../api/hooks.ts';
import { RecordForm } from '../parts/action-form.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { Calibration } from './calibration.tsx';
import type { Catalogue } from './edits.ts';

interface Props extends Catalogue {
  bench: BenchConfig;
  roles: readonly Role[];
  onChange(bench: BenchConfig): Promise<void>;
}

const keyOf = (assignment?: Assignment): string => `${assignment?.driver ?? ''}:${assignment?.instrument ?? ''}`;

export function RolesPanel({ bench, roles, drivers, operatorRoles, onChange }: Props): ReactNode {
  const [editing, setEditing] = useState<Role>();
  const action = useAction();

  function candidatesFor(role: Role): [label: string, Assignment | undefined][] {
    const able = Object.entries(bench.instruments ?? {}).filter(([, { driver }]) =>
      drivers.find(({ id }) => id === driver)?.roles.includes(role),
    );
    const byHand = operatorRoles.includes(role) || bench.roles[role]?.driver === 'operator';
    return [
      ['Nobody', undefined],
      ...(byHand ? [['The operator', { driver: 'operator' }] as [string, Assignment]] : []),
      ...able.map(([instrument]): [string, Assignment] => [instrument, { driver: 'instrument', instrument }]),
      ['The simulator', { driver: 'simulator' }],
    ];
  }

  function assign(role: Role, assignment?: Assignment): Promise<void> {
    const { [role]: _, ...others } = bench.roles;
    return onChange({ ...bench, roles: assignment ? { ...bench.roles, [role]: assignment } : others });
  }

  return (
    <Panel title="Roles" size="grow">
      <Problem text={action.problem} />
      <ListTable titles={['Role', 'Played by', 'Equipment', 'Calibration due', '(Edit)']}>
        {roles.map((role) => {
          const [assignment, candidates] = [bench.roles[role], candidatesFor(role)];
          const record =
            bench.instruments?.[assignment?.instrument ?? ''] ??
            (assignment?.driver === 'operator' ? assignment : undefined);
          return (
            <Table.Tr key={role}>
              <Table.Th scope="row">{ROLE_WORDS[role]}</Table.Th>
              <Table.Td py={3}>
                <NativeSelect
                  size="xs"
                  aria-label={`${ROLE_WORDS[role]}: played by`}
                  data={candidates.map(([label, each]) => ({ label, value: keyOf(each) }))}
                  value={keyOf(assignment)}
                  onChange={({ target }) =>
                    action.run(() => assign(role, candidates.find(([, each]) => keyOf(each) === target.value)?.[1]))
                  }
                />
              </Table.Td>
              <Table.Td>{[record?.equipment, record?.serial].filter(Boolean).join(', ')}</Table.Td>
              <Table.Td>{record && <Calibration {...record} />}</Table.Td>
              <Table.Td align="right">
                {assignment?.driver === 'operator' && (
                  <ActionIcon
                    size="sm"
                    variant="default"
                    aria-label={`Record the equipment of ${ROLE_WORDS[role]}`}
                    onClick={() => setEditing(role)}
                  >
                    <IconPencil size={14} />
                  </ActionIcon>
                )}
              </Table.Td>
            </Table.Tr>
          );
        })}
      </ListTable>
      {editing && (
        <Modal
          opened
          size="lg"
          title={`${ROLE_WORDS[editing]}, worked by the operator`}
          closeButtonProps={{ 'aria-label': 'Close' }}
          onClose={() => setEditing(undefined)}
        >
          <RecordForm
            schema={equipmentRecord.strip()}
            initial={bench.roles[editing]}
            label="Save"
            onSave={(record) => assign(editing, { driver: 'operator', ...record }).then(() => setEditing(undefined))}
          />
        </Modal>
      )}
    </Panel>
  );
}
