import { Anchor, Group, NativeSelect, PasswordInput, Radio, Stack, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { InputError } from '../../core/errors.ts';
import type { InputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';
import { save, withUpload } from '../api/files.ts';
import { useQuery } from '../api/hooks.ts';
import { ActionForm } from '../parts/action-form.tsx';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Problem } from '../parts/notices.tsx';

export type KeyChoice = Pick<InputOf<'reports.issue'>, 'passphrase' | 'keyFileId' | 'token'>;

/** Picks or creates a key, and hands it to `sign`. */
export function SignForm({ sign }: { sign(key: KeyChoice): Promise<void> }): ReactNode {
  const ownKey = useQuery('keys.describeOwn', {});
  const hasTokens = Boolean(useQuery('signing.get', {}).data?.tokenModule);
  const [picked, setPicked] = useState<string>();
  const [typed, setTyped] = useState({ name: '', passphrase: '', repeated: '', token: '' });
  const [file, setFile] = useState<File>();
  const own = ownKey.data;
  const source = picked ?? (hasTokens ? 'token' : own ? 'own' : 'new');
  const onTokens = useQuery('keys.onTokens', source === 'token' ? {} : undefined);
  const field = (key: keyof typeof typed) => ({
    value: typed[key],
    onChange: ({ target }: { target: { value: string } }) => setTyped({ ...typed, [key]: target.value }),
  });

  async function signWithChoice(): Promise<void> {
    const { name, passphrase, repeated } = typed;
    if (source === 'token') {
      const token = typed.token || onTokens.data?.[0]?.fingerprint;
      if (!token) throw new InputError('No token with a certificate is plugged in.');
      return sign({ passphrase, token });
    }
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

  if (ownKey.loading && !picked) return null;
  return (
    <ActionForm label="Sign" onSubmit={signWithChoice}>
      <Radio.Group label="Key" value={source} onChange={setPicked}>
        <Stack gap={8} mt={6}>
          {hasTokens && <Radio value="token" label="A PKCS#11 token" />}
          {own && (
            <Group justify="space-between" gap={4}>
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
      {onTokens.data && (
        <NativeSelect
          label="Certificate"
          data={onTokens.data.map(({ fingerprint, holder, token }) => ({
            value: fingerprint,
            label: `${holder}, on ${token}`,
          }))}
          {...field('token')}
        />
      )}
      <Problem text={onTokens.problem} />
      {source === 'new' && <TextInput required maxLength={64} label="Name of the signer" {...field('name')} />}
      {source === 'file' && (
        <ChooseFile accept=".p12,.pfx" onFiles={([chosen]) => setFile(chosen)}>
          {file?.name ?? 'Choose the key file'}
        </ChooseFile>
      )}
      <PasswordInput
        label={source === 'token' ? 'PIN' : 'Passphrase'}
        autoComplete="off"
        description={source === 'new' && 'At least 8 characters. It is not stored.'}
        {...field('passphrase')}
      />
      {source === 'new' && <PasswordInput label="The same again" autoComplete="off" {...field('repeated')} />}
    </ActionForm>
  );
}
