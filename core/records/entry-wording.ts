import { describeIdentity } from '../bench/identity.ts';
import { VERDICT_WORDS } from '../judging/verdict.ts';
import { counted } from '../units.ts';
import type { AnyEntry } from './entry.ts';

const RUN_WORDS = {
  started: 'Started a run',
  open: 'Stopped a run',
  finished: 'Finished a run',
  aborted: 'Aborted a run',
};
const REVIEW_WORDS = { submitted: 'Submitted for review', returned: 'Sent back', approved: 'Approved' };

/** One line of the audit trail, in words. It never holds a password's hash. */
export function describeEntry(entry: AnyEntry): string {
  const { key } = entry;
  switch (entry.kind) {
    case 'campaign':
      return 'Created the campaign';
    case 'attempt': {
      const [number, ...step] = key.split('|');
      return `Attempt ${number} at ${step.filter(Boolean).join(', ')}: ${VERDICT_WORDS[entry.value.verdict]}`;
    }
    case 'report':
      return `Issued report ${key}`;
    case 'run':
      return RUN_WORDS[entry.value.status];
    case 'bundle':
      return entry.value.act === 'exported' ? 'Exported a bundle' : 'Imported a bundle';
    case 'instrument':
      return `Connected to ${key}: ${describeIdentity(entry.value)}`;
    case 'environment':
      return `Recorded ${entry.value.celsius} °C and ${entry.value.humidityPercent} % for ${key}`;
    case 'sample': {
      const { receivedOn, condition, photos } = entry.value;
      return [
        `Recorded sample ${key}`,
        receivedOn && `received ${receivedOn}`,
        condition,
        counted(photos.length, 'photo'),
      ]
        .filter(Boolean)
        .join(', ');
    }
    case 'review': {
      const { act, comment, cases } = entry.value;
      return [REVIEW_WORDS[act], comment, ...cases.map((each) => `${each.id}: ${each.comment}`)]
        .filter(Boolean)
        .join('. ');
    }
    case 'lab':
      return `Set the laboratory’s profile: ${entry.value.name}`;
    case 'signing':
      return 'Set the signing options';
    case 'applicant':
      return `Recorded the applicant ${entry.value.name}`;
    case 'limit':
      return `Ruled on the limit ${key.split('|')[1]}, from: ${entry.value.reference}`;
    case 'plan-values':
      return `Set the laboratory’s values for the plan ${key}`;
    case 'budget':
      return `Set the uncertainty budget of ${key}: ${counted(entry.value.length, 'contribution')}`;
    case 'person':
      return `Set the account of ${entry.value.name}: ${entry.value.duties.join(', ') || 'closed'}`;
    case 'sign-in':
      return entry.value.accepted ? 'Signed in' : `Wrong password for ${key}`;
  }
}
