import { InputError } from '../../core/errors.ts';
import type { EntryValues } from '../../core/records/entry.ts';
import { type Dossier, obstaclesOf } from '../../core/records/obstacles.ts';
import { nameKey, type Person } from '../../core/records/people.ts';
import { performersOf, reviewStateOf } from '../../core/records/review.ts';
import type { Workbench } from '../workbench.ts';
import { dossierOf } from './dossier.ts';

function checkApproval(dossier: Dossier, reviewer: Person | undefined): void {
  const { campaign, attempts, entries } = dossier;
  if (!reviewer) throw new InputError('An approval needs accounts, so that it can name a second person.');
  if (performersOf(attempts).some((name) => nameKey(name) === nameKey(reviewer.name))) {
    throw new InputError(`${reviewer.name} ran steps of this campaign, and so cannot approve it.`);
  }
  if (reviewStateOf(entries, attempts.length).stage !== 'submitted')
    throw new InputError('The campaign is not waiting for review.');
  const [obstacle] = obstaclesOf(dossier).filter(({ topic }) => topic !== 'review');
  if (obstacle && campaign.terms.purpose === 'accredited')
    throw new InputError(`It cannot be approved yet. ${obstacle.text}`);
}

export function recordReview({ store, access }: Workbench, campaignId: string, review: EntryValues['review']): void {
  store.atomically(() => {
    store.campaigns.requireIdle(campaignId);
    const dossier = dossierOf(store, campaignId);
    if (review.attemptCount !== dossier.attempts.length)
      throw new InputError('The campaign has changed since you opened it. Look at it again.');
    const unknown = review.cases.find(({ id }) => !dossier.campaign.outline.cases.some((each) => each.id === id));
    if (unknown) throw new InputError(`The campaign has no case "${unknown.id}".`);
    if (review.act === 'returned' && !review.comment && review.cases.length === 0)
      throw new InputError('Say what is to be done.');
    if (review.act === 'approved') checkApproval(dossier, access.person);
    store.trail.add('review', campaignId, review, campaignId);
  });
}
