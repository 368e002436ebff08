import type { Command } from 'commander';
import { VERDICT_WORDS, type Verdict } from '../../../core/judging/verdict.ts';
import { marginTexts } from '../../../core/records/compare.ts';
import { compareCampaigns } from '../../records/exports.ts';
import { print, table } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';

const words = (verdict: Verdict | undefined): string => (verdict ? VERDICT_WORDS[verdict] : '–');

export function define(command: Command): void {
  command
    .description('compare two campaigns case by case, with the change in each least margin')
    .argument('<before>')
    .argument('<after>')
    .action(async (before: string, after: string) => {
      await using workbench = await workbenchFor(command, 'campaigns.compare');
      const comparison = compareCampaigns(workbench.store, before, after);
      const rows = comparison.cases.flatMap((each) => [
        [`${each.id} ${each.title}`, words(each.before), words(each.after), ''],
        ...each.margins.map((margin) => [`  ${margin.test}: ${margin.label}`, ...marginTexts(margin)]),
      ]);
      print(command, comparison, () =>
        table([[comparison.simulated ? 'SIMULATED' : '', before, after, 'Change'], ...rows]),
      );
    });
}
