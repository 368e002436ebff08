import type { ReactNode } from 'react';
import { useQuery } from '../api/hooks.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { Problem } from '../parts/notices.tsx';
import { Columns } from '../parts/panel.tsx';
import { AuditList } from './audit-list.tsx';
import { EnvironmentPanel } from './environment-panel.tsx';
import { ReviewPanel } from './review-panel.tsx';
import { SamplesPanel } from './samples-panel.tsx';

export function RecordsScreen(open: OpenCampaign): ReactNode {
  const { campaign } = open;
  const { data, problem, reload } = useQuery('records.get', { campaignId: campaign.id });
  if (!data) return <Problem text={problem} />;
  const { entries, obstacles } = data;
  return (
    <Columns widths="minmax(0, 1fr) minmax(0, 1fr)">
      <div className="column">
        <EnvironmentPanel campaign={campaign} entries={entries} onChange={reload} />
        <SamplesPanel campaign={campaign} entries={entries} onChange={reload} />
      </div>
      <div className="column">
        <ReviewPanel open={open} entries={entries} obstacles={obstacles} onChange={reload} />
        <AuditList key={entries.length} campaignId={campaign.id} />
      </div>
    </Columns>
  );
}
