// The laboratory's entry for a lab-defined case becomes an attempt like any other.
import type { Attempt, Campaign } from '../../core/campaign/campaign.ts';
import { InputError } from '../../core/errors.ts';
import type { Attachment } from '../../core/evidence.ts';
import { type CaseEntry, evidenceOfEntry, MAX_ATTACHMENT_BYTES, MAX_ATTACHMENTS } from '../../core/plan/lab-defined.ts';
import type { OutlinedStep } from '../../core/plan/outline.ts';
import { line, parseOrExplain } from '../../core/schema.ts';
import { readSmallFile } from '../../drivers/files/small-file.ts';
import type { Upload } from '../uploads.ts';
import type { Workbench } from '../workbench.ts';
import { Recorder } from './recorder.ts';

/** `sample` may be left out where there is only one. */
export function stepToEnter({ id, outline }: Campaign, caseId: string, sample?: string): OutlinedStep {
  const ids = outline.cases.filter((each) => each.basis === 'lab-defined' && !each.notApplicable).map(({ id }) => id);
  if (!ids.includes(caseId))
    throw new InputError(`Campaign ${id} has no lab-defined case "${caseId}". It has: ${ids.join(', ') || 'none'}.`);
  const steps = outline.steps.filter((step) => step.caseId === caseId);
  const [step, another] = steps.filter((each) => sample === undefined || each.sample === sample);
  if (!step || another)
    throw new InputError(`Name one of the samples: ${steps.map((each) => each.sample).join(', ')}.`);
  return step;
}

export async function storeAttachments({ store }: Workbench, files: readonly Upload[]): Promise<Attachment[]> {
  if (files.length > MAX_ATTACHMENTS) throw new InputError(`An entry takes at most ${MAX_ATTACHMENTS} files.`);
  const attachments: Attachment[] = [];
  for (const { name, path } of files) {
    const fileName = parseOrExplain(line(255), name, 'The name of an attached file');
    const content = await readSmallFile(path, MAX_ATTACHMENT_BYTES);
    const sha256 = await store.files.put(content);
    attachments.push({ kind: 'attachment', origin: 'imported', fileName, bytes: content.length, sha256 });
  }
  return attachments;
}

export async function enterCase(
  workbench: Workbench,
  campaign: Campaign,
  { id: stepId }: OutlinedStep,
  entry: CaseEntry,
  attachments: readonly Attachment[],
): Promise<Pick<Attempt, 'verdict' | 'reason'>> {
  const { store, events } = workbench;
  const evidence = evidenceOfEntry(entry, attachments);
  const evaluation = await workbench.evaluate(campaign, stepId, evidence);
  let { status } = store.campaigns.summary(campaign.id);
  store.campaigns.claim(campaign.id);
  try {
    const recorder = new Recorder(store, events, campaign);
    await recorder.record(stepId, { ...evaluation, evidence });
    if (recorder.stepsDone === campaign.outline.steps.length) status = 'finished';
  } finally {
    store.campaigns.release(campaign.id, status);
  }
  return { verdict: evaluation.verdict, reason: evaluation.reason };
}
