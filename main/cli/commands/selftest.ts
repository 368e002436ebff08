import type { Command } from 'commander';
import { InputError } from '../../../core/errors.ts';
import { PLANS, planById } from '../../../plans/plans.ts';
import { chosenCaseIds } from '../../campaign/create.ts';
import { recordForFiling, recordInWords, recordOf } from '../../selftest/record.ts';
import { checkPlan } from '../../selftest/selftest.ts';
import { collect } from '../options.ts';
import { EXIT, print, tell } from '../output.ts';
import { writerFor } from '../write-file.ts';

interface Options {
  case?: string[];
  everyFault?: boolean;
  out?: string;
}

export function define(command: Command): void {
  command
    .description('show that each case passes a sound simulated device and fails the faults that it names')
    .argument('[plan]', 'default: every plan')
    .option('--case <id>', 'only this case of the plan; may be repeated', collect)
    .option('--every-fault', 'try each fault on each case, which takes much longer')
    .option('--out <file>', 'save it as a validation record: JSON if the name ends in .json, else text')
    .action(async (planId: string | undefined, { case: chosen, everyFault, out }: Options) => {
      if (chosen && !planId) throw new InputError('Name the plan that the case belongs to.');
      const plans = planId ? [planById(planId)] : PLANS;
      const write = out === undefined ? undefined : await writerFor(out);
      const checked = [];
      for (const plan of plans) {
        const caseIds = chosenCaseIds(plan, chosen);
        tell(`Trying ${plan.id}`);
        const onCase = everyFault ? ({ id }: { id: string }) => tell(`${id} done`) : undefined;
        checked.push({ plan, check: await checkPlan(plan, { everyFault, caseIds, onCase }) });
      }
      const record = recordOf(checked);
      await write?.(/\.json$/i.test(out ?? '') ? `${JSON.stringify(record, null, 2)}\n` : recordForFiling(record));
      print(command, record, () => recordInWords(record));
      process.exitCode = record.ok ? EXIT.done : EXIT.failed;
    });
}
