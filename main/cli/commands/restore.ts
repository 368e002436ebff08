import type { Command } from 'commander';
import { counted } from '../../../core/units.ts';
import { restoreBackup } from '../../records/backup.ts';
import { dataFolderOf, print } from '../output.ts';

export function define(command: Command): void {
  command
    .description('make a store from a backup, in a new or empty --data folder')
    .argument('<file.zip>')
    .option('--even-if-unsound', 'restore it although the doctor finds faults in it')
    .action(async (path: string, options: { evenIfUnsound?: boolean }) => {
      const folder = dataFolderOf(command);
      const examination = await restoreBackup(path, folder, options);
      print(command, { folder, ...examination }, () => [
        ...examination.problems,
        `Restored ${counted(examination.campaigns, 'campaign')} to ${folder}.`,
      ]);
    });
}
