import { Anchor, Button, Group, PasswordInput, Radio, Stack, TextInput } from '@mantine/core';
import { IconSignature } from '@tabler/icons-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import { InputError } from '../../core/errors.ts';
import { call } from '../api/client.ts';
import { save, withUpload } from '../api/files.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Problem } from '../parts/notices.tsx';

export interface KeyChoice {
  passphrase: string;
  keyFileId?: string;
}

/** Picks or creates a key, and hands it to `sign`. */
export function SignForm({ sign }: { sign(key: KeyChoice): Promise<void> }): ReactNode {
  const ownKey = useQuery('keys.describeOwn', {});
  const [picked, setPicked] = useState<string>();
  const [name, setName] = useState('');
  const [passphrase, setPassphrase] = useState('');
  const [repeated, setRepeated] = useState('');
  const [file, setFile] = useState<File>();
  const action = useAction();
  const own = ownKey.data;
  const source = picked ?? (own ? 'own' : 'new');

  async function signWithChoice(): Promise<void> {
    if (source === 'file') {
      if (!file) throw new InputError('Choose the key file.');
      return withUpload(file, (keyFileId) => sign({ passphrase, keyFileId }));
    }
    if (source === 'new') {
      if (passphrase !== repeated) throw new InputError('The two passphrases differ.');
      await call('keys.createOwn', { name, passphrase });
      ownKey.reload();
      setPicked('own');
    }
    return sign({ passphrase });
  }
  function submit(event: FormEvent): void {
    event.preventDefault();
    void action.run(signWithChoice);
  }

  if (ownKey.loading && !picked) return null;
  return (
    <Stack component="form" gap="sm" onSubmit={submit}>
      <Radio.Group label="Key" value={source} onChange={setPicked}>
        <Stack gap={8} mt={6}>
          {own && (
            <Group justify="space-between" wrap="nowrap">
              <Radio value="own" label={`The self-signed key of ${own.name}`} />
              <Anchor
                component="button"
                type="button"
                size="xs"
                onClick={() => save(`${own.name}.crt`, own.certificatePem)}
              >
                Save its certificate
              </Anchor>
            </Group>
          )}
          <Radio value="new" label="Create a self-signed key" />
          <Radio value="file" label="A PKCS#12 file (.p12, .pfx)" />
        </Stack>
      </Radio.Group>
      {source === 'new' && (
        <TextInput
          required
          maxLength={64}
          label="Name of the signer"
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
      )}
      {source === 'file' && (
        <ChooseFile accept=".p12,.pfx" onFiles={([chosen]) => setFile(chosen)}>
          {file?.name ?? 'Choose the key file'}
        </ChooseFile>
      )}
      <PasswordInput
        label="Passphrase"
        autoComplete="off"
        description={source === 'new' && 'At least 8 characters. It is not stored.'}
        value={passphrase}
        onChange={({ target }) => setPassphrase(target.value)}
      />
      {source === 'new' && (
        <PasswordInput
          label="The same again"
          autoComplete="off"
          value={repeated}
          onChange={({ target }) => setRepeated(target.value)}
        />
      )}
      <Problem text={action.problem} />
      <Button type="submit" loading={action.busy} leftSection={<IconSignature size={16} />}>
        Sign
      </Button>
    </Stack>
  );
}
