import { basename } from 'node:path';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { InputError } from '../../../core/errors.ts';
import { VERDICT_WORDS } from '../../../core/judging/verdict.ts';
import { formOf, optionsOf, shownFields } from '../../../core/plan/form.ts';
import { caseEntrySchema } from '../../../core/plan/lab-defined.ts';
import { parseOrExplain } from '../../../core/schema.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { enterCase, stepToEnter, storeAttachments } from '../../campaign/enter-case.ts';
import { collect } from '../options.ts';
import { exitStatusOf, print, tell } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';

interface Options {
  sample?: string;
  from?: string;
  attach?: string[];
}

/** Asks for each field until it is valid, so that a slip loses nothing that was typed before it. */
async function typedEntry(): Promise<Record<string, string>> {
  using input = createInterface({ input: process.stdin, terminal: false });
  const lines = input[Symbol.asyncIterator]();
  async function nextLine(): Promise<string> {
    const { value, done } = await lines.next();
    if (done) throw new InputError('The input ended before the form was complete. Nothing was entered.');
    return value.trim();
  }
  async function nextParagraph(): Promise<string> {
    const typed: string[] = [];
    for (let text = await nextLine(); text; text = await nextLine()) typed.push(text);
    return typed.join('\n');
  }

  const entry: Record<string, string> = {};
  for (const [name, field] of shownFields(formOf(caseEntrySchema), entry)) {
    const options = optionsOf(field);
    tell(`${field.title}: ${options?.join(' / ') ?? `${field.description}. End with an empty line.`}`);
    for (;;) {
      entry[name] = options ? (await nextLine()).toLowerCase() : await nextParagraph();
      const problem = caseEntrySchema.safeParse(entry).error?.issues.find(({ path }) => path[0] === name);
      if (!problem) break;
      tell(problem.message);
    }
  }
  return entry;
}

export function define(command: Command): void {
  command
    .description('enter procedure, criteria, evidence and verdict of a lab-defined case')
    .argument('<campaign>')
    .argument('<case>')
    .option('--sample <id>', 'where the campaign has several')
    .option('--from <file>', 'JSON with procedure, criteria, findings and verdict (default: ask for each)')
    .option('--attach <file>', 'keep this file as evidence; may be repeated', collect)
    .action(async (campaignId: string, caseId: string, { sample, from, attach = [] }: Options) => {
      await using workbench = await workbenchFor(command, 'cases.enter');
      const campaign = workbench.store.campaigns.get(campaignId);
      const step = stepToEnter(campaign, caseId, sample);
      workbench.store.campaigns.requireIdle(campaign.id);
      const files = attach.map((path) => ({ name: basename(path), path }));
      const attachments = await storeAttachments(workbench, files);
      const entry = parseOrExplain(caseEntrySchema, await (from ? readJsonFile(from) : typedEntry()), 'The entry');
      const { verdict, reason } = await enterCase(workbench, campaign, step, entry, attachments);
      print(command, { campaign: campaign.id, case: caseId, sample: step.sample, verdict, reason }, () => [
        `${caseId}, sample ${step.sample}: ${VERDICT_WORDS[verdict].toUpperCase()}`,
      ]);
      process.exitCode = exitStatusOf(verdict);
    });
}
