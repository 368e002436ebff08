import type { Command } from 'commander';
import { counted } from '../../../core/units.ts';
import { examine } from '../../records/doctor.ts';
import { EXIT, print } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';

export function define(command: Command): void {
  command.description('check the store: database, audit chain, records and evidence').action(async () => {
    await using workbench = await workbenchFor(command, 'store.examine');
    const examination = await examine(workbench.store);
    const { sound, campaigns, files, audit, problems } = examination;
    print(command, examination, () => [
      ...problems,
      `${workbench.store.folder}: ${counted(campaigns, 'campaign')}, ${counted(files, 'evidence file')}.`,
      `The audit trail ends at entry ${audit.seq}, SHA-256 ${audit.hash}.`,
      sound ? 'The store is sound.' : `NOT SOUND: ${counted(problems.length, 'problem')}.`,
    ]);
    process.exitCode = sound ? EXIT.done : EXIT.failed;
  });
}
