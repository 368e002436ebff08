import { Button, Center, Loader, Modal } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconSignature } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { formOf } from '../../core/plan/form.ts';
import { reportDetailsSchema } from '../../core/records/report-details.ts';
import { problemsOf } from '../../core/schema.ts';
import { call } from '../api/client.ts';
import { save } from '../api/files.ts';
import { useQuery } from '../api/hooks.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { SchemaForm } from '../parts/schema-form.tsx';
import { PdfPages } from './pdf-pages.tsx';
import { type KeyChoice, SignForm } from './sign-form.tsx';

const DETAILS_FORM = formOf(reportDetailsSchema);

export function ReportScreen({ campaign: { id: campaignId } }: OpenCampaign): ReactNode {
  const [details, setDetails] = useState<Record<string, unknown>>({});
  const [signing, setSigning] = useState(false);
  const { data: valid, error } = reportDetailsSchema.safeParse(details);
  const [settled] = useDebouncedValue(details, 700);
  const draft = useQuery('reports.draft', { campaignId, details: reportDetailsSchema.safeParse(settled).data ?? {} });

  async function sign(key: KeyChoice): Promise<void> {
    const { number } = await call('reports.issue', { campaignId, details: valid ?? {}, ...key });
    save(`${number}.pdf`, await call('reports.pdf', { campaignId, number }));
    setSigning(false);
  }
  return (
    <Columns widths="420px minmax(0, 1fr)">
      <Panel title="This report">
        <SchemaForm
          form={DETAILS_FORM}
          value={details}
          onChange={setDetails}
          problems={error ? problemsOf(error) : []}
        />
        <Button disabled={!valid} leftSection={<IconSignature size={16} />} onClick={() => setSigning(true)}>
          Sign the report…
        </Button>
      </Panel>
      <Panel title="Preview">
        <Problem text={draft.problem} />
        {draft.data ? (
          <PdfPages bytes={draft.data} />
        ) : (
          draft.loading && (
            <Center className="grow">
              <Loader />
            </Center>
          )
        )}
      </Panel>
      <Modal opened={signing} onClose={() => setSigning(false)} title="Sign the report">
        <SignForm sign={sign} />
      </Modal>
    </Columns>
  );
}
