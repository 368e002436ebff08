// The form of a lab-defined case, and what was entered in it.
import { Anchor, Button, Group, Modal, Pill, Stack, Text, Title } from '@mantine/core';
import { IconPencil } from '@tabler/icons-react';
import { Fragment, type ReactNode, useState } from 'react';
import type { Attempt } from '../../core/campaign/campaign.ts';
import type { StepResult } from '../../core/campaign/results.ts';
import { InputError } from '../../core/errors.ts';
import {
  type CaseEntry,
  caseEntrySchema,
  ENTRY_TITLES,
  entryIn,
  MAX_ATTACHMENT_BYTES,
  MAX_ATTACHMENTS,
} from '../../core/plan/lab-defined.ts';
import { counted } from '../../core/units.ts';
import { call } from '../api/client.ts';
import { download, upload } from '../api/files.ts';
import { useAction } from '../api/hooks.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { RecordForm } from '../parts/action-form.tsx';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Problem } from '../parts/notices.tsx';
import { useMay } from '../shell/session.ts';

const MAX_MIB = MAX_ATTACHMENT_BYTES / 2 ** 20;

interface Props {
  open: OpenCampaign;
  step: StepResult;
}

function EntryForm({ open, step: { caseId, sample }, onDone }: Props & { onDone(): void }): ReactNode {
  const [files, setFiles] = useState<File[]>([]);
  // Procedure and criteria are the same for every sample. Evidence and verdict are never filled in for anyone.
  const { procedure, criteria } =
    open.results.cases
      .find(({ id }) => id === caseId)
      ?.steps.map(({ standing }) => entryIn(standing?.evidence))
      .findLast(Boolean) ?? {};
  async function save(entry: CaseEntry): Promise<void> {
    const tooLarge = files.find(({ size }) => size > MAX_ATTACHMENT_BYTES);
    if (tooLarge) throw new InputError(`${tooLarge.name} is larger than the limit of ${MAX_MIB} MiB.`);
    const fileIds = await Promise.all(files.map((file) => upload(file)));
    try {
      await call('cases.enter', { campaignId: open.campaign.id, caseId, sample, entry, fileIds });
    } finally {
      for (const fileId of fileIds) await call('files.discard', { fileId });
    }
    open.reload();
    onDone();
  }
  return (
    <Stack gap="sm">
      <Group gap="xs">
        <ChooseFile size="xs" multiple onFiles={(chosen) => setFiles([...files, ...chosen])}>
          Attach files
        </ChooseFile>
        {files.length === 0 && (
          <Text size="xs" c="dimmed">
            Up to {MAX_ATTACHMENTS}, of {MAX_MIB} MiB each
          </Text>
        )}
        {[...files.entries()].map(([index, { name }]) => (
          <Pill
            key={index}
            withRemoveButton
            removeButtonProps={{ 'aria-label': `Remove ${name}`, 'aria-hidden': false, tabIndex: 0 }}
            onRemove={() => setFiles(files.toSpliced(index, 1))}
          >
            {name}
          </Pill>
        ))}
      </Group>
      <RecordForm
        schema={caseEntrySchema}
        initial={{ procedure, criteria }}
        singleColumn
        label="Record the entry"
        onSave={save}
      />
    </Stack>
  );
}

export function EnterCaseButton({ open, step }: Props): ReactNode {
  const [shown, setShown] = useState(false);
  return (
    <>
      <Button
        size="xs"
        leftSection={<IconPencil size={14} />}
        disabled={!useMay('operator')}
        onClick={() => setShown(true)}
      >
        {entryIn(step.standing?.evidence) ? 'Enter it anew…' : 'Enter the test…'}
      </Button>
      <Modal
        opened={shown}
        size="xl"
        title={`${step.caseId}, sample ${step.sample}`}
        closeOnClickOutside={false}
        closeButtonProps={{ 'aria-label': 'Close' }}
        onClose={() => setShown(false)}
      >
        <EntryForm open={open} step={step} onDone={() => setShown(false)} />
      </Modal>
    </>
  );
}

export function EnteredCase({ campaignId, attempt }: { campaignId: string; attempt: Attempt }): ReactNode {
  const action = useAction();
  const entry = entryIn(attempt.evidence);
  if (!entry) return null;
  const save = (sha256: string): Promise<boolean> =>
    action.run(async () => download(await call('cases.attachment', { campaignId, sha256 })));
  return (
    <>
      {Object.entries(ENTRY_TITLES).map(([name, title]) => (
        <Fragment key={name}>
          <Title order={3}>{title}</Title>
          <Text size="sm" style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
            {entry[name as keyof typeof ENTRY_TITLES]}
          </Text>
        </Fragment>
      ))}
      {entry.attachments.map(({ fileName, bytes, sha256 }) => (
        <Text key={fileName + sha256} size="sm" c="dimmed">
          <Anchor component="button" inherit onClick={() => save(sha256)}>
            {fileName}
          </Anchor>
          , {counted(bytes, 'byte')}
        </Text>
      ))}
      <Problem text={action.problem} />
    </>
  );
}
