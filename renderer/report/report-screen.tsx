import { Anchor, Button, Center, Group, Loader, Modal, NativeSelect, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconDownload, IconSignature } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { IssuedReport } from '../../core/campaign/campaign.ts';
import { formOf } from '../../core/plan/form.ts';
import { reportDetailsSchema } from '../../core/records/report-details.ts';
import { performersOf } from '../../core/records/review.ts';
import { problemsOf } from '../../core/schema.ts';
import { call } from '../api/client.ts';
import { save } from '../api/files.ts';
import { useQuery } from '../api/hooks.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { localTime } from '../parts/facts.tsx';
import { Notice, Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { SchemaForm } from '../parts/schema-form.tsx';
import { ObstacleList } from '../records/obstacle-list.tsx';
import { hrefOf } from '../shell/route.ts';
import { PdfPages } from './pdf-pages.tsx';
import { type KeyChoice, SignForm } from './sign-form.tsx';

const DETAILS_FORM = formOf(reportDetailsSchema);
const DRAFT = '';

interface PreviewProps {
  campaignId: string;
  details: object;
  reports: IssuedReport[];
  shown: string;
  onShow(number: string): void;
}

function Preview({ campaignId, details, reports, shown, onShow }: PreviewProps): ReactNode {
  const [settled] = useDebouncedValue(details, 700);
  const draft = useQuery(
    'reports.draft',
    shown === DRAFT ? { campaignId, details: reportDetailsSchema.safeParse(settled).data ?? {} } : undefined,
  );
  const signed = useQuery('reports.pdf', shown === DRAFT ? undefined : { campaignId, number: shown });
  const { data: pdf, problem, loading } = shown === DRAFT ? draft : signed;
  const options = [
    { value: DRAFT, label: reports.length > 0 ? 'Draft of an amendment' : 'Draft' },
    ...reports
      .map(({ number, issuedAt, signer }) => ({
        value: number,
        label: `${number}, signed by ${signer}, ${localTime(issuedAt)}`,
      }))
      .reverse(),
  ];
  const replacement = reports.find(({ amends }) => amends === shown);
  return (
    <div className="column">
      <Group gap="xs" wrap="nowrap">
        <NativeSelect
          flex={1}
          aria-label="Report shown"
          value={shown}
          data={options}
          onChange={({ target }) => onShow(target.value)}
        />
        <Button
          variant="default"
          leftSection={<IconDownload size={16} />}
          disabled={!pdf || loading}
          onClick={() => pdf && save(`${shown || `${campaignId}-draft`}.pdf`, pdf)}
        >
          Save PDF
        </Button>
      </Group>
      {replacement && <Notice tone="undecided">This report has been replaced by {replacement.number}.</Notice>}
      <Panel title="Preview" size="grow" untitled>
        <Problem text={problem} />
        {pdf ? (
          <PdfPages bytes={pdf} />
        ) : (
          loading && (
            <Center className="grow">
              <Loader />
            </Center>
          )
        )}
      </Panel>
    </div>
  );
}

export function ReportScreen({ campaign, attempts }: OpenCampaign): ReactNode {
  const { id: campaignId, terms } = campaign;
  const [details, setDetails] = useState<Record<string, unknown>>({});
  const [signing, setSigning] = useState(false);
  const [picked, setPicked] = useState<string>();
  const { data: reports, reload } = useQuery('reports.list', { campaignId });
  const lab = useQuery('lab.get', {});
  const obstacles = useQuery('records.get', terms.purpose === 'accredited' ? { campaignId } : undefined).data
    ?.obstacles;
  if (!reports) return null;

  const last = reports.at(-1);
  const { data: valid, error } = reportDetailsSchema.safeParse(details);
  const hasSecrets = attempts.some(({ evidence }) =>
    Object.values(evidence).some((item) => 'confidential' in item && item.confidential),
  );
  const asked = {
    testedBy: performersOf(attempts).length === 0,
    place: true,
    deviations: true,
    disclose: hasSecrets,
    amendmentReason: last,
  };
  function edit(changed: Record<string, unknown>): void {
    setDetails(changed);
    setPicked(DRAFT);
  }
  async function sign(key: KeyChoice): Promise<void> {
    const { number } = await call('reports.issue', { campaignId, details: valid ?? {}, ...key });
    setSigning(false);
    setDetails({ ...details, amendmentReason: undefined });
    setPicked(number);
    reload();
    save(`${number}.pdf`, await call('reports.pdf', { campaignId, number }));
  }
  return (
    <Columns widths="400px minmax(0, 1fr)">
      <Panel title={last ? 'Amendment' : 'This report'}>
        {last && (
          <Text size="sm" c="dimmed">
            An issued report never changes. An amendment is a new one, which names {last.number} and replaces it.
          </Text>
        )}
        {!lab.loading && !lab.data && (
          <Notice>
            The report names no laboratory.{' '}
            <Anchor inherit underline="always" href={hrefOf('lab')}>
              Fill in the profile
            </Anchor>
            .
          </Notice>
        )}
        <SchemaForm
          form={DETAILS_FORM}
          singleColumn
          only={Object.entries(asked).flatMap(([key, isAsked]) => (isAsked ? key : []))}
          value={details}
          onChange={edit}
          problems={error ? problemsOf(error) : []}
        />
        <Button
          my={4}
          disabled={!valid || Boolean(obstacles?.length)}
          leftSection={<IconSignature size={16} />}
          onClick={() => setSigning(true)}
        >
          {last ? 'Sign the amendment…' : 'Sign the report…'}
        </Button>
        {obstacles && <ObstacleList obstacles={obstacles} />}
      </Panel>
      <Preview
        campaignId={campaignId}
        details={details}
        reports={reports}
        shown={picked ?? last?.number ?? DRAFT}
        onShow={setPicked}
      />
      <Modal opened={signing} onClose={() => setSigning(false)} title="Sign the report">
        <SignForm sign={sign} />
      </Modal>
    </Columns>
  );
}
