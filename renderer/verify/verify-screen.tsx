import { Anchor, Center, Group, List, Loader, Text, Title } from '@mantine/core';
import { IconShieldCheck, IconShieldX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { PURPOSE_WORDS } from '../../core/campaign/campaign.ts';
import { coverageText } from '../../core/plan/outline.ts';
import { counted } from '../../core/units.ts';
import type { OutputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';
import { withUpload } from '../api/files.ts';
import { useAction } from '../api/hooks.ts';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Facts, localTime } from '../parts/facts.tsx';
import { Empty, Notice, Problem, SimulatedTag } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { useDroppedFiles, useEveryDrop } from '../shell/dropped-files.ts';
import { hrefOf } from '../shell/route.ts';

type Result = OutputOf<'reports.verify'>;
type Files = Partial<Record<'report' | 'trust' | 'bundle', File>>;

const partOf = ({ name }: File): keyof Files =>
  /\.(crt|cer|pem|der)$/i.test(name) ? 'trust' : /\.(cardbench|zip)$/i.test(name) ? 'bundle' : 'report';

function verify(report: File, { trust, bundle }: Files): Promise<Result> {
  const perhaps = (file: File | undefined, next: (fileId?: string) => Promise<Result>): Promise<Result> =>
    file ? withUpload(file, next) : next();
  return withUpload(report, (fileId) =>
    perhaps(trust, (trustFileId) =>
      perhaps(bundle, (bundleFileId) => call('reports.verify', { fileId, trustFileId, bundleFileId })),
    ),
  );
}

function Signature({ result, trust }: { result: Result; trust?: File }): ReactNode {
  const { verdict, timeStamp, campaign = '' } = result;
  if (!verdict)
    return (
      <>
        <Notice tone="fail">
          <b>Not intact.</b> {result.problem}
        </Notice>
        <Empty icon={IconShieldX} title="Do not rely on this document" />
      </>
    );
  const trusted = result.trusted
    ? `Yes, by ${trust?.name}`
    : trust
      ? `No: the signer does not lead to ${trust.name}`
      : 'Not checked. Add the certificate that you trust.';
  return (
    <>
      <Notice tone="pass">
        <b>Intact.</b> Nothing has changed since it was signed.
      </Notice>
      {result.replacedBy && <Notice tone="undecided">It has been replaced by report {result.replacedBy}.</Notice>}
      <Facts
        rows={[
          ['Report', `${result.number}${result.purpose ? `, ${PURPOSE_WORDS[result.purpose].toLowerCase()}` : ''}`],
          ['Replaces', result.amends],
          ['Issued', result.issuedAt && localTime(result.issuedAt)],
          [
            'Verdict',
            <Group key="verdict" gap="xs">
              <VerdictLabel verdict={verdict} />
              {result.simulated && <SimulatedTag />}
            </Group>,
          ],
          [
            'Signer',
            <>
              {result.signer}
              <Text className="hex" fz={11} c="dimmed">
                SHA-256 {result.fingerprint}
              </Text>
            </>,
          ],
          ['Covers', coverageText(result.leftOut)],
          ['Signer trusted', trusted],
          ['Signature', `PAdES ${result.level}`],
          [
            'Time stamp',
            timeStamp &&
              `${localTime(timeStamp.time)}, by ${timeStamp.authority} (${timeStamp.trusted ? 'trusted' : 'trust not shown'})`,
          ],
          [
            'In this store',
            result.inStore ? (
              <Anchor key="campaign" inherit href={hrefOf('campaign', campaign, 'results')}>
                Open campaign {campaign}
              </Anchor>
            ) : (
              'No'
            ),
          ],
        ]}
      />
    </>
  );
}

function Evidence({ bundle }: Result): ReactNode {
  if (!bundle)
    return (
      <Text size="sm" c="dimmed">
        Add the campaign’s bundle to check every hash, and to judge every case again from the raw evidence.
      </Text>
    );
  const { matches, files, judged, laterAttempts, differences } = bundle;
  return (
    <>
      <Notice tone={matches ? 'pass' : 'fail'}>
        <b>
          {matches
            ? 'The bundle bears the report out.'
            : `The bundle differs in ${counted(differences.length, 'place')}.`}
        </b>{' '}
        {counted(files, 'file')} checked, {counted(judged, 'attempt')} judged again.
      </Notice>
      {laterAttempts > 0 && <Notice>It also holds {counted(laterAttempts, 'attempt')} made after the report.</Notice>}
      <List size="sm">
        {[...new Set(differences.slice(0, 200))].map((text) => (
          <List.Item key={text}>{text}</List.Item>
        ))}
      </List>
    </>
  );
}

export function VerifyScreen(): ReactNode {
  const [files, setFiles] = useState<Files>({});
  const [result, setResult] = useState<Result>();
  const action = useAction();

  function take(given: File[]): void {
    if (action.busy) return;
    const added: Files = Object.fromEntries(given.map((file) => [partOf(file), file]));
    // A bundle belongs to the report that it came with or after.
    const all = { ...files, ...(added.report && files.report && { bundle: undefined }), ...added };
    setFiles(all);
    setResult(undefined);
    const { report } = all;
    if (report) void action.run(async () => setResult(await verify(report, all)));
  }
  useDroppedFiles('verify', take);
  useEveryDrop(take);
  return (
    <>
      <Group gap="xs">
        <Title order={1} mr="auto">
          Verify a report
        </Title>
        <ChooseFile accept=".crt,.cer,.pem,.der" onFiles={take}>
          Add a trusted certificate
        </ChooseFile>
        <ChooseFile accept=".cardbench,.zip" onFiles={take}>
          Add the bundle
        </ChooseFile>
        <ChooseFile variant="filled" accept=".pdf" onFiles={take}>
          Choose a report
        </ChooseFile>
      </Group>
      <Problem text={action.problem} />
      {result ? (
        <Columns widths="minmax(0, 1fr) minmax(0, 1fr)">
          <Panel title={files.report?.name ?? 'Report'}>
            <Signature result={result} trust={files.trust} />
          </Panel>
          <Panel title="Evidence">
            <Evidence {...result} />
          </Panel>
        </Columns>
      ) : (
        <Panel title="Verification" size="grow" untitled>
          {action.busy ? (
            <Center className="grow">
              <Loader />
            </Center>
          ) : (
            <Empty
              icon={IconShieldCheck}
              title="Drop a signed report on this window"
              text="With its bundle, every case is also judged again from the raw evidence."
            />
          )}
        </Panel>
      )}
    </>
  );
}
