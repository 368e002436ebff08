import { Group, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { type Lab, labSchema, signingSettingsSchema } from '../../core/records/lab.ts';
import { call } from '../api/client.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import { RecordForm } from '../parts/action-form.tsx';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { addPicture, PICTURE_TYPES, StoredPicture } from '../parts/pictures.tsx';
import { useMay } from '../shell/session.ts';

function LabForm({ lab, disabled }: { lab?: Lab; disabled: boolean }): ReactNode {
  const [logo, setLogo] = useState(lab?.logo);
  const action = useAction();
  return (
    <>
      <Group>
        {logo && <StoredPicture sha256={logo} label="The laboratory’s logo" onRemove={() => setLogo(undefined)} />}
        <ChooseFile
          size="xs"
          accept={PICTURE_TYPES}
          disabled={disabled}
          onFiles={([file]) => action.run(async () => setLogo(await addPicture(file)))}
        >
          Choose a logo
        </ChooseFile>
      </Group>
      <Problem text={action.problem} />
      <RecordForm
        schema={labSchema}
        initial={lab}
        label="Save the profile"
        disabled={disabled}
        onSave={(value) => call('lab.set', { ...value, logo })}
      />
    </>
  );
}

export function Profile(): ReactNode {
  const lab = useQuery('lab.get', {});
  const signing = useQuery('signing.get', {});
  const disabled = !useMay('administrator');
  return (
    <Columns widths="3fr 2fr">
      <Panel title="What reports say of the laboratory">
        {!lab.loading && <LabForm lab={lab.data} disabled={disabled} />}
      </Panel>
      <Panel title="Signing">
        <Text size="sm" c="dimmed">
          Both are optional. With a time stamp server, signatures reach PAdES B-T in place of B-B.
        </Text>
        {signing.data && (
          <RecordForm
            schema={signingSettingsSchema}
            initial={signing.data}
            singleColumn
            label="Save the signing options"
            disabled={disabled}
            onSave={(value) => call('signing.set', value)}
          />
        )}
      </Panel>
    </Columns>
  );
}
