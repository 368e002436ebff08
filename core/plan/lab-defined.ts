// A case of which only the title is known. The laboratory tests it in its own way, and enters what it did.
import { z } from 'zod';
import { type Attachment, type EvidenceSet, evidenceOf, type StoredEvidence } from '../evidence.ts';
import type { Limit } from '../judging/limit.ts';
import { paragraph } from '../schema.ts';
import type { CaseDescription, StepFindings, TestCase } from './plan.ts';

export const MAX_ATTACHMENTS = 10;
export const MAX_ATTACHMENT_BYTES = 50 * 2 ** 20;
const MAX_TEXT = 10_000;

export const ENTRY_TITLES = { procedure: 'Procedure', criteria: 'Criteria', findings: 'Evidence' } as const;
export const ENTRY_VERDICTS = ['pass', 'fail', 'inconclusive'] as const;

export const caseEntrySchema = z.strictObject({
  procedure: paragraph(MAX_TEXT).meta({
    title: ENTRY_TITLES.procedure,
    description: 'What was done, with what, and by which document',
  }),
  criteria: paragraph(MAX_TEXT).meta({ title: ENTRY_TITLES.criteria, description: 'What must hold for a pass' }),
  findings: paragraph(MAX_TEXT).meta({ title: ENTRY_TITLES.findings, description: 'What was seen or measured' }),
  verdict: z
    .enum(ENTRY_VERDICTS, 'Choose pass, fail or inconclusive.')
    .meta({ title: 'Verdict', labels: { pass: 'Pass', fail: 'Fail', inconclusive: 'Inconclusive' } }),
});

export type CaseEntry = z.output<typeof caseEntrySchema>;

const FAILURES = {
  name: 'laboratory.failures',
  label: 'Failures by the laboratory’s criteria',
  unit: 'count',
} as const;

/** Every plan with such a case lists it. */
export const LAB_DEFINED_LIMIT: Limit = {
  id: FAILURES.name,
  quantity: FAILURES.name,
  unit: FAILURES.unit,
  max: 0,
  standard: 'The laboratory',
  clause: 'criteria entered with the case',
  status: 'confirmed',
};

export function evidenceOfEntry(entry: CaseEntry, attachments: readonly Attachment[]): EvidenceSet {
  return Object.fromEntries([
    ...Object.entries(entry).map(([name, text]) => [name, { kind: 'observation', origin: 'typed', text }]),
    ...attachments.map((attachment, index) => [`attachment ${index + 1}`, attachment]),
  ]);
}

/** Undefined for the evidence of anything but an entry. */
export function entryIn(
  evidence: Readonly<Record<string, StoredEvidence>> = {},
): (CaseEntry & { attachments: Attachment[] }) | undefined {
  const texts = Object.entries(evidence).flatMap(([name, item]) =>
    item.kind === 'observation' ? [[name, item.text]] : [],
  );
  const entry = caseEntrySchema.safeParse(Object.fromEntries(texts)).data;
  return entry && { ...entry, attachments: Object.values(evidence).filter((item) => item.kind === 'attachment') };
}

function measure(evidence: EvidenceSet): StepFindings {
  const verdict = evidenceOf(evidence, 'verdict', 'observation').text;
  if (verdict !== 'pass' && verdict !== 'fail')
    return { measurements: [], problems: ['The laboratory could not decide the case.'] };
  return { measurements: [{ ...FAILURES, instances: [{ value: verdict === 'pass' ? 0 : 1 }] }] };
}

const OPEN = 'Open: the laboratory has yet to enter its procedure, criteria, evidence and verdict.';

/** One step for each sample. A run leaves it open, whoever plays the bench. */
export function labDefined<Declarations, Values>(
  about: Omit<CaseDescription, 'basis'>,
): TestCase<Declarations, Values> {
  return {
    ...about,
    basis: 'lab-defined',
    needs: [],
    faults: [],
    steps: ({ samples }) =>
      samples.map(({ id }) => ({
        key: 'entry',
        label: 'The laboratory’s own test',
        sample: id,
        unperformed: { verdict: 'not-run', reason: OPEN },
        gather: () => Promise.reject(new Error(OPEN)),
        measure,
      })),
  };
}
