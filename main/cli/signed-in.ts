import type { Command } from 'commander';
import { InputError } from '../../core/errors.ts';
import { RIGHTS } from '../api/rights.ts';
import { Workbench } from '../workbench.ts';
import { dataFolderOf } from './output.ts';
import { secretFrom } from './secret.ts';

/** Opens the store for someone who may call `method`. Every command that touches a store comes through here. */
export async function workbenchFor(command: Command, method: keyof typeof RIGHTS): Promise<Workbench> {
  const workbench = new Workbench(dataFolderOf(command));
  const { access } = workbench;
  try {
    if (access.hasAccounts && RIGHTS[method] !== 'anyone') {
      const name = command.optsWithGlobals().user ?? process.env.CARDBENCH_USER;
      if (!name) throw new InputError('This store has accounts. Give your name with --user or CARDBENCH_USER.');
      await access.signIn(name, await secretFrom('CARDBENCH_PASSWORD', `Password of ${name}`));
    }
    access.require(RIGHTS[method]);
    return workbench;
  } catch (error) {
    await workbench.close();
    throw error;
  }
}
