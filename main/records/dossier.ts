import { withLaterConfirmations } from '../../core/records/lab-limits.ts';
import type { Dossier } from '../../core/records/obstacles.ts';
import type { Store } from '../../db/store.ts';

export function dossierOf(store: Store, campaignId: string): Dossier {
  return store.consistently(() => {
    const campaign = store.campaigns.get(campaignId);
    return {
      campaign,
      attempts: store.attempts.of(campaignId),
      entries: store.trail.paperworkOf(campaignId),
      limits: withLaterConfirmations(campaign.limits, store.trail.allCurrent('limit')),
      lab: store.trail.current('lab'),
    };
  });
}
