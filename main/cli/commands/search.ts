import type { Command } from 'commander';
import type { CampaignSummary } from '../../../core/campaign/campaign.ts';
import { VERDICT_WORDS } from '../../../core/judging/verdict.ts';
import { SEARCH_PAGE, searchSchema } from '../../../core/records/search.ts';
import { parseOrExplain } from '../../../core/schema.ts';
import { print, table } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';

export function define(command: Command): void {
  command
    .description('find campaigns and their reports')
    .argument('[words...]', 'from the applicant, product, sample, plan, campaign or report number')
    .option('--plan <id>')
    .option('--verdict <verdict>')
    .option('--from <YYYY-MM-DD>', 'tested on or after this day')
    .option('--to <YYYY-MM-DD>', 'begun on or before this day')
    .option('--instrument <text>', 'part of a make, model or serial number')
    .option('--since-calibration', 'with --instrument: tested since its latest calibration on record')
    .action(async (words: string[], options: object) => {
      const search = parseOrExplain(searchSchema, { ...options, query: words.join(' ') }, 'The search');
      await using workbench = await workbenchFor(command, 'campaigns.search');
      const found: CampaignSummary[] = [];
      for (let offset = 0; offset === found.length; offset += SEARCH_PAGE)
        found.push(...workbench.store.archive.search({ ...search, offset }));
      const rows = found.map(({ id, product, applicant, plan, verdict, simulated, reports }) => [
        id,
        product,
        applicant,
        plan,
        `${VERDICT_WORDS[verdict]}${simulated ? ' (SIMULATED)' : ''}`,
        reports.join(', '),
      ]);
      print(command, found, () =>
        found.length > 0
          ? table([['Campaign', 'Product', 'Applicant', 'Plan', 'Verdict', 'Reports'], ...rows])
          : ['No campaign matches.'],
      );
    });
}
