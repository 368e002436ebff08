import type { Command } from 'commander';
import { writeBackup } from '../../records/backup.ts';
import { requireStoreIn } from '../../records/doctor.ts';
import { dataFolderOf, print } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';
import { writerFor } from '../write-file.ts';

export function define(command: Command): void {
  command
    .description('write the whole store to one file, even while a campaign runs')
    .requiredOption('--out <file.zip>')
    .action(async ({ out }: { out: string }) => {
      requireStoreIn(dataFolderOf(command));
      await writerFor(out);
      await using workbench = await workbenchFor(command, 'store.backUp');
      await writeBackup(workbench.store, out);
      print(command, { file: out }, () => [`Wrote ${out}.`]);
    });
}
