import { Group, Text, Title } from '@mantine/core';
import { IconShieldCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useState } from 'react';
import type { OutputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';
import { withUpload } from '../api/files.ts';
import { useAction } from '../api/hooks.ts';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Facts, localTime } from '../parts/facts.tsx';
import { Empty, Notice, Problem, SimulatedTag } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { useDroppedFiles } from '../shell/dropped-files.ts';

export function VerifyScreen(): ReactNode {
  const [result, setResult] = useState<OutputOf<'reports.verify'>>();
  const action = useAction();
  function check([file]: File[]): void {
    setResult(undefined);
    if (file)
      void action.run(async () => setResult(await withUpload(file, (fileId) => call('reports.verify', { fileId }))));
  }
  useDroppedFiles('verify', check);
  return (
    <>
      <Group>
        <Title order={1}>Verify a report</Title>
        <ChooseFile ml="auto" accept=".pdf" loading={action.busy} onFiles={check}>
          Choose a report
        </ChooseFile>
      </Group>
      <Problem text={action.problem ?? result?.problem} />
      <Panel title="Verification" size="grow" untitled>
        {!result?.verdict ? (
          <Empty icon={IconShieldCheck} title="Drop a signed report on this window" />
        ) : (
          <>
            <Notice tone="pass">Intact: nothing has changed since it was signed.</Notice>
            <Facts
              rows={[
                ['Report', result.number],
                ['Issued', result.issuedAt && localTime(result.issuedAt)],
                [
                  'Verdict',
                  <Group key="verdict" gap="xs">
                    <VerdictLabel verdict={result.verdict} />
                    {result.simulated && <SimulatedTag />}
                  </Group>,
                ],
                ['Signer', <Text key="signer">{result.signer}</Text>],
              ]}
            />
          </>
        )}
      </Panel>
    </>
  );
}
