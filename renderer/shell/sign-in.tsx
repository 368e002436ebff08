import { Button, Center, Menu, Modal, PasswordInput, TextInput } from '@mantine/core';
import { IconUser } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { DUTY_WORDS, MIN_PASSWORD_LENGTH } from '../../core/records/people.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import { ActionForm } from '../parts/action-form.tsx';
import { Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { refreshSession, useSession } from './session.ts';

export function SignInScreen(): ReactNode {
  const [name, setName] = useState('');
  const [password, setPassword] = useState('');
  return (
    <Center className="grow">
      <Panel title="Sign in" style={{ width: 360, padding: 24, marginBottom: 80 }}>
        <ActionForm label="Sign in" onSubmit={() => call('session.signIn', { name, password }).then(refreshSession)}>
          <TextInput
            label="Name"
            autoFocus
            autoComplete="username"
            value={name}
            onChange={({ target }) => setName(target.value)}
          />
          <PasswordInput
            label="Password"
            autoComplete="current-password"
            value={password}
            onChange={({ target }) => setPassword(target.value)}
          />
        </ActionForm>
      </Panel>
    </Center>
  );
}

function PasswordForm({ onDone }: { onDone(): void }): ReactNode {
  const [old, setOld] = useState('');
  const [password, setPassword] = useState('');
  return (
    <ActionForm label="Change" onSubmit={() => call('session.changePassword', { old, password }).then(onDone)}>
      <PasswordInput
        label="Present password"
        data-autofocus
        autoComplete="off"
        value={old}
        onChange={({ target }) => setOld(target.value)}
      />
      <PasswordInput
        label="New password"
        description={`At least ${MIN_PASSWORD_LENGTH} characters`}
        autoComplete="off"
        value={password}
        onChange={({ target }) => setPassword(target.value)}
      />
    </ActionForm>
  );
}

export function AccountMenu(): ReactNode {
  const person = useSession((session) => session.person);
  const [changing, setChanging] = useState(false);
  const action = useAction();
  if (!person) return null;
  return (
    <>
      <Menu position="bottom-end" closeOnItemClick={false} width={280}>
        <Menu.Target>
          <Button variant="default" size="compact-sm" maw={220} leftSection={<IconUser size={14} />}>
            {person.name}
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          <Menu.Label>{person.duties.map((duty) => DUTY_WORDS[duty]).join(', ')}</Menu.Label>
          <Menu.Item closeMenuOnClick onClick={() => setChanging(true)}>
            Change password…
          </Menu.Item>
          <Menu.Item onClick={() => action.run(() => call('session.signOut', {}).then(refreshSession))}>
            Sign out
          </Menu.Item>
          <Problem text={action.problem} />
        </Menu.Dropdown>
      </Menu>
      <Modal opened={changing} onClose={() => setChanging(false)} title="Change password">
        <PasswordForm onDone={() => setChanging(false)} />
      </Modal>
    </>
  );
}
