import { Button, List, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { counted } from '../../core/units.ts';
import type { OutputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';
import { download } from '../api/files.ts';
import { useAction } from '../api/hooks.ts';
import { Notice, Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { useMay } from '../shell/session.ts';

export function StoreCare(): ReactNode {
  const [found, setFound] = useState<OutputOf<'store.examine'>>();
  const [examining, backingUp] = [useAction(), useAction()];
  const mayBackUp = useMay('administrator');
  return (
    <Columns widths="1fr 1fr">
      <Panel title="Integrity">
        <Text size="sm">
          Checks the database, the audit chain, every record against that chain, and every evidence file against its
          hash. It changes nothing.
        </Text>
        <Button
          w="fit-content"
          loading={examining.busy}
          onClick={() => examining.run(async () => setFound(await call('store.examine', {})))}
        >
          Examine the store
        </Button>
        <Problem text={examining.problem} />
        {found && (
          <Notice tone={found.sound ? 'pass' : 'fail'}>
            {found.sound ? 'The store is sound' : `The store has ${counted(found.problems.length, 'problem')}`}:{' '}
            {counted(found.campaigns, 'campaign')}, {counted(found.files, 'evidence file')} and{' '}
            {counted(found.audit.seq, 'audit entry', 'audit entries')} were checked.
          </Notice>
        )}
        <List size="sm">
          {[...new Set(found?.problems.slice(0, 200))].map((problem) => (
            <List.Item key={problem}>{problem}</List.Item>
          ))}
        </List>
      </Panel>
      <Panel title="Backup">
        <Text size="sm">
          One file with every campaign, report, account and evidence file. It can be made while a campaign runs.
        </Text>
        <Button
          w="fit-content"
          disabled={!mayBackUp}
          loading={backingUp.busy}
          onClick={() => backingUp.run(async () => download(await call('store.backUp', {})))}
        >
          Save a backup
        </Button>
        <Problem text={backingUp.problem} />
        <Text size="sm" c="dimmed">
          To restore it, close cardbench and run <code>cardbench restore FILE --data NEW-FOLDER</code>. For a store of
          many gigabytes, use <code>cardbench backup</code>.
        </Text>
      </Panel>
    </Columns>
  );
}
