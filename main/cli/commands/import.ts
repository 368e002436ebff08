import type { Command } from 'commander';
import { counted } from '../../../core/units.ts';
import { importBundle } from '../../records/bundle-import.ts';
import { print } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';

export function define(command: Command): void {
  command
    .description('take a campaign’s bundle into this store')
    .argument('<bundle>')
    .action(async (path: string) => {
      await using workbench = await workbenchFor(command, 'campaigns.import');
      const imported = await importBundle(workbench.store, path);
      const { campaign, outcome, attempts, reports } = imported;
      print(command, imported, () => [
        outcome === 'unchanged'
          ? `The store has all of campaign ${campaign} already.`
          : `Imported campaign ${campaign}: ${counted(attempts, 'attempt')}, ${counted(reports, 'report')}.`,
      ]);
    });
}
