import type { Command } from 'commander';
import { errorFrom, InputError } from '../../../core/errors.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { RIGHTS } from '../../api/rights.ts';
import { print } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';

/** The methods that are done when they return, and whose input and output are plain JSON. */
const CALLABLE =
  /^(people|lab|signing|applicants|limits|values|budgets|review|audit|instruments)\.|^records\.(get|set)|^(campaigns\.get|reports\.list|keys\.onTokens)$/;

export function define(command: Command): void {
  const names = (Object.keys(RIGHTS) as (keyof typeof RIGHTS)[]).filter((name) => CALLABLE.test(name));
  command
    .description('call a method of the window, for the lab’s data, accounts, reviews and the audit trail')
    .argument('<method>', names.join(', '))
    .argument('[input.json]', 'a file that holds the method’s input')
    .action(async (given: string, path: string | undefined) => {
      const method = names.find((name) => name === given);
      if (!method) throw new InputError(`There is no method "${given}". There are: ${names.join(', ')}.`);
      const input = path ? await readJsonFile(path) : {};
      await using workbench = await workbenchFor(command, method);
      const { dispatch } = await import('../../api/dispatch.ts');
      const reply = await dispatch(workbench, { method, input });
      if ('error' in reply) throw errorFrom(reply.error);
      const output = reply.output ?? null;
      print(command, output, () => [output === null ? 'Done.' : JSON.stringify(output, null, 2)]);
    });
}
