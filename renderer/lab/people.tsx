import { Button, Checkbox, Group, Modal, PasswordInput, Table, TextInput } from '@mantine/core';
import { IconPlus, IconUsers } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { InputError } from '../../core/errors.ts';
import { DUTIES, DUTY_WORDS, type Duty, MIN_PASSWORD_LENGTH, nameKey, type Person } from '../../core/records/people.ts';
import { call } from '../api/client.ts';
import { useQuery } from '../api/hooks.ts';
import { ActionForm } from '../parts/action-form.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Empty, Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { refreshSession, useMay } from '../shell/session.ts';

/** A person without a name is a new one. */
function PersonForm({ person, people, onDone }: { person: Person; people: Person[]; onDone(): void }): ReactNode {
  const [name, setName] = useState(person.name);
  const [duties, setDuties] = useState(person.duties);
  const [password, setPassword] = useState('');
  const [repeated, setRepeated] = useState('');
  async function submit(): Promise<void> {
    if (!person.name && people.some((other) => nameKey(other.name) === nameKey(name)))
      throw new InputError('Another account has this name.');
    if (password !== repeated) throw new InputError('The two passwords differ.');
    await call('people.set', { name, duties, password: password || undefined });
    await refreshSession();
    onDone();
  }
  return (
    <ActionForm label="Save the account" onSubmit={submit}>
      <TextInput
        label="Name"
        description="Records carry it, so it cannot be changed"
        data-autofocus
        readOnly={Boolean(person.name)}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <Checkbox.Group
        label="Roles"
        description="With none, the account is closed"
        value={duties}
        onChange={(chosen) => setDuties(chosen as Duty[])}
      >
        <Group mt={6}>
          {DUTIES.map((duty) => (
            <Checkbox key={duty} value={duty} label={DUTY_WORDS[duty]} />
          ))}
        </Group>
      </Checkbox.Group>
      <PasswordInput
        label="Password"
        description={
          person.name ? 'Leave it empty to keep the present one' : `At least ${MIN_PASSWORD_LENGTH} characters`
        }
        autoComplete="off"
        value={password}
        onChange={({ target }) => setPassword(target.value)}
      />
      <PasswordInput
        label="The same again"
        autoComplete="off"
        value={repeated}
        onChange={({ target }) => setRepeated(target.value)}
      />
    </ActionForm>
  );
}

export function People(): ReactNode {
  const { data: people = [], problem, loading, reload } = useQuery('people.list', {});
  const [edited, setEdited] = useState<Person>();
  const disabled = !useMay('administrator');
  const add = (
    <Button
      size="xs"
      leftSection={<IconPlus size={14} />}
      disabled={disabled}
      onClick={() => setEdited({ name: '', duties: [people.length > 0 ? 'operator' : 'administrator'] })}
    >
      Add an account
    </Button>
  );
  return (
    <Panel title="People" size="grow" aside={people.length > 0 && add}>
      <Problem text={problem} />
      {people.length > 0 ? (
        <ListTable titles={['Name', 'Roles', '(Edit)']}>
          {people.map((person) => (
            <Table.Tr key={person.name}>
              <Table.Td>{person.name}</Table.Td>
              <Table.Td>{person.duties.map((duty) => DUTY_WORDS[duty]).join(', ') || 'Closed'}</Table.Td>
              <Table.Td ta="right">
                <Button
                  variant="default"
                  size="compact-xs"
                  disabled={disabled}
                  aria-label={`Edit ${person.name}`}
                  onClick={() => setEdited(person)}
                >
                  Edit
                </Button>
              </Table.Td>
            </Table.Tr>
          ))}
        </ListTable>
      ) : (
        !loading && (
          <Empty
            icon={IconUsers}
            title="There are no accounts"
            text="Working alone needs none. Accredited reports do. The first account is an administrator’s, and from then on everyone signs in."
          >
            {add}
          </Empty>
        )
      )}
      <Modal opened={edited !== undefined} onClose={() => setEdited(undefined)} title="Account">
        {edited && (
          <PersonForm
            person={edited}
            people={people}
            onDone={() => {
              setEdited(undefined);
              reload();
            }}
          />
        )}
      </Modal>
    </Panel>
  );
}
