import { Button, Group, Modal, Text } from '@mantine/core';
import { IconCamera } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { type EntryValues, newestOf, sampleRecordSchema } from '../../core/records/entry.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import { RecordForm } from '../parts/action-form.tsx';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { addPicture, PICTURE_TYPES, StoredPicture } from '../parts/pictures.tsx';
import { useMay } from '../shell/session.ts';
import type { PaperworkProps } from './environment-panel.tsx';

type SampleRecord = EntryValues['sample'];

function Sample({
  id,
  record,
  store,
}: {
  id: string;
  record: SampleRecord;
  store(changed: SampleRecord): Promise<void>;
}): ReactNode {
  const { receivedOn, condition, photos } = record;
  const [editing, setEditing] = useState(false);
  const action = useAction();
  const mayEdit = useMay('operator');
  const setPhotos = (changed: string[]): Promise<void> => store({ ...record, photos: [...new Set(changed)] });
  return (
    <div style={{ borderTop: '1px solid var(--rule)', paddingTop: 8 }}>
      <Group wrap="nowrap" gap="xs" align="start">
        <div style={{ flex: 1 }}>
          <Text size="sm" fw={600}>
            {id}
          </Text>
          <Text size="xs" c="dimmed">
            {receivedOn ? `Received ${receivedOn}` : 'No date of receipt'} · {condition ?? 'No condition stated'}
          </Text>
        </div>
        <Button variant="default" size="xs" disabled={!mayEdit} onClick={() => setEditing(true)}>
          Edit
        </Button>
        <ChooseFile
          size="xs"
          multiple
          accept={PICTURE_TYPES}
          disabled={!mayEdit}
          loading={action.busy}
          leftSection={<IconCamera size={14} />}
          onFiles={(files) =>
            action.run(async () => setPhotos([...photos, ...(await Promise.all(files.map(addPicture)))]))
          }
        >
          Add photos
        </ChooseFile>
      </Group>
      <Problem text={action.problem} />
      <Group gap="xs" mt={6}>
        {photos.map((photo, index) => (
          <StoredPicture
            key={photo}
            sha256={photo}
            label={`Photo ${index + 1} of sample ${id}`}
            onRemove={mayEdit ? () => action.run(() => setPhotos(photos.toSpliced(index, 1))) : undefined}
          />
        ))}
      </Group>
      <Modal opened={editing} onClose={() => setEditing(false)} title={`Sample ${id}`}>
        <RecordForm
          schema={sampleRecordSchema}
          initial={record}
          singleColumn
          label="Save"
          onSave={(changed) => store(changed).then(() => setEditing(false))}
        />
      </Modal>
    </div>
  );
}

export function SamplesPanel({ campaign, entries, onChange }: PaperworkProps): ReactNode {
  const records = newestOf(entries, 'sample');
  return (
    <Panel title="Samples" size="grow">
      {campaign.ics.samples.map(({ id, ...declared }) => (
        <Sample
          key={id}
          id={id}
          record={{ ...declared, photos: [], ...records.find(({ key }) => key === id)?.value }}
          store={(record) =>
            call('records.setSample', { campaignId: campaign.id, sample: id, ...record }).then(onChange)
          }
        />
      ))}
    </Panel>
  );
}
