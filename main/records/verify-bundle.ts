import { isDeepStrictEqual } from 'node:util';
import { labDataOf } from '../../core/campaign/campaign.ts';
import { resultsOf } from '../../core/campaign/results.ts';
import { withoutSecrets } from '../../core/campaign/withhold.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { loadEvidence } from '../../db/captures.ts';
import { type Attachment, resultsJson } from '../report/results-attachment.ts';
import { evaluate } from '../worker/step-tasks.ts';
import { openBundle } from './bundle.ts';
import { type CampaignRecord, filesOf } from './campaign-record.ts';
import { rejudge } from './rejudge.ts';

export interface BundleCheck {
  matches: boolean;
  files: number;
  /** How many attempts were judged again. */
  judged: number;
  /** Made after the report was issued, and left out of the check. */
  laterAttempts: number;
  differences: string[];
}

const PARTS = {
  ics: 'ICS',
  bench: 'bench',
  limits: 'limits',
  labValues: 'laboratory’s values',
  terms: 'decision rule or budget',
  cases: 'cases or their verdicts',
  verdict: 'verdict',
} as const;

/** Where the bundle's records are not the ones that were signed. */
function departures(
  signed: Attachment,
  { campaign, attempts }: Pick<CampaignRecord, 'campaign' | 'attempts'>,
): string[] {
  const shown = signed.report.disclose ? { campaign, attempts } : withoutSecrets(campaign, attempts);
  const own = JSON.parse(
    JSON.stringify(resultsJson(shown.campaign, shown.attempts, resultsOf(shown.campaign, shown.attempts))),
  );
  return [
    ...Object.entries(PARTS).flatMap(([key, words]) =>
      isDeepStrictEqual(own[key], signed[key]) ? [] : `The bundle and the report differ in the ${words}.`,
    ),
    ...signed.attempts.flatMap((attempt, index) =>
      isDeepStrictEqual(own.attempts[index], attempt)
        ? []
        : `Attempt ${attempt.number} at ${attempt.stepId} is ${own.attempts[index] ? 'not as signed' : 'missing from the bundle'}.`,
    ),
  ];
}

/** Ties the bundle to a report that is known to be intact, checks every hash, and judges every case again. */
export async function checkBundle(signed: Attachment, path: string): Promise<BundleCheck> {
  using bundle = await openBundle(path);
  const { campaign } = bundle.record;
  if (campaign.id !== signed.campaign)
    throw new InputError(`The bundle holds campaign ${campaign.id}, but the report is on ${signed.campaign}.`);
  const attempts = bundle.record.attempts.slice(0, signed.attempts.length);

  const files = filesOf(bundle.record);
  const damaged: string[] = [];
  for (const sha256 of files) await bundle.get(sha256).catch((error: unknown) => damaged.push(messageOf(error)));
  const { ics, terms } = campaign;
  const again = await rejudge(campaign, attempts, async ({ stepId, evidence }) =>
    evaluate({ ics, lab: labDataOf(campaign), terms, stepId, evidence: await loadEvidence(bundle, evidence) }),
  );
  const differences = [...damaged, ...departures(signed, { campaign, attempts }), ...again.differences];
  return {
    matches: differences.length === 0,
    files: files.size,
    judged: again.judged,
    laterAttempts: bundle.record.attempts.length - attempts.length,
    differences,
  };
}
