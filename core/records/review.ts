import type { Attempt } from '../campaign/campaign.ts';
import { type Entry, entriesOf } from './entry.ts';

export interface ReviewState {
  /** `changed` was submitted or approved, but not as it stands now. */
  stage: 'open' | 'changed' | 'submitted' | 'returned' | 'approved';
  last?: Entry<'review'>;
}

export const STAGE_WORDS: Record<ReviewState['stage'], string> = {
  open: 'Not submitted',
  changed: 'Changed since the last review',
  submitted: 'Waiting for review',
  returned: 'Sent back',
  approved: 'Approved',
};

export function reviewStateOf(entries: readonly Entry[], attemptCount: number): ReviewState {
  const last = entriesOf(entries, 'review').at(-1);
  if (!last) return { stage: 'open' };
  const { act } = last.value;
  if (act === 'returned') return { stage: act, last };
  const isEdited = entries.some(({ kind, seq }) => seq > last.seq && (kind === 'environment' || kind === 'sample'));
  if (isEdited || last.value.attemptCount !== attemptCount) return { stage: 'changed', last };
  // Anyone can write a bundle, so an approval counts only in the store where it was given.
  return { stage: last.imported ? 'submitted' : act, last };
}

export function performersOf(attempts: readonly Attempt[]): string[] {
  return [...new Set(attempts.flatMap(({ by }) => by ?? []))];
}
