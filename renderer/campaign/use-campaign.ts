import { useEffect, useMemo, useState } from 'react';
import type { Attempt } from '../../core/campaign/campaign.ts';
import { type CampaignResults, resultsOf } from '../../core/campaign/results.ts';
import { isActive } from '../../core/campaign/run-state.ts';
import type { OutputOf } from '../../main/api/contract.ts';
import { onEvent } from '../api/client.ts';
import { useQuery } from '../api/hooks.ts';
import { useRun } from '../run/run-store.ts';
import { throttled } from '../shell/throttled.ts';

export interface OpenCampaign extends OutputOf<'campaigns.get'> {
  results: CampaignResults;
  reload(): void;
}

const keyOf = ({ stepId, number }: Attempt): string => `${number}|${stepId}`;

/** A campaign as stored, kept up to date while it runs. */
export function useCampaign(campaignId: string): { open?: OpenCampaign; problem?: string } {
  const { data, problem, reload } = useQuery('campaigns.get', { campaignId });
  const [announced, setAnnounced] = useState<Attempt[]>([]);

  useEffect(() => {
    const all: Attempt[] = [];
    const show = throttled(() => setAnnounced([...all]));
    return onEvent('attempt.added', (event) => {
      if (event.campaignId !== campaignId) return;
      all.push(event.attempt);
      show();
    });
  }, [campaignId]);
  useEffect(
    () => useRun.subscribe((now, before) => isActive(before.state) && !isActive(now.state) && reload()),
    [reload],
  );

  const open = useMemo(() => {
    if (!data) return undefined;
    const stored = new Set(data.attempts.map(keyOf));
    const attempts = [...data.attempts, ...announced.filter((attempt) => !stored.has(keyOf(attempt)))];
    return { ...data, attempts, results: resultsOf(data.campaign, attempts), reload };
  }, [data, announced, reload]);
  return { open, problem };
}
