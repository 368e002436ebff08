import type { Command } from 'commander';
import { describeIdentity } from '../../../core/bench/identity.ts';
import { messageOf } from '../../../core/errors.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { planById } from '../../../plans/plans.ts';
import { readBenchFile } from '../../bench/bench-file.ts';
import { coverageOf } from '../../bench/coverage.ts';
import type { ConnectionTest } from '../../bench/instruments.ts';
import { parseIcs } from '../../campaign/create.ts';
import { examplePath } from '../../paths.ts';
import { EXIT, print, table } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';

interface Options {
  plan?: string;
  allowPrograms?: boolean;
}

const RUNS = { wholly: 'Yes', partly: 'In part', not: 'No' };

export function define(command: Command): void {
  command
    .description('test each connection of a bench file')
    .argument('<file>')
    .option('--plan <id>', 'also show which cases of this plan it can run')
    .option('--allow-programs', 'start the adapter programs that it names')
    .action(async (file: string, options: Options) => {
      const [bench, plan] = [
        await readBenchFile(file),
        options.plan === undefined ? undefined : planById(options.plan),
      ];
      await using workbench = await workbenchFor(command, 'benches.test');
      if (options.allowPrograms) workbench.instruments.allow(bench);
      const instruments: ({ name: string; problem?: string } & Partial<ConnectionTest>)[] = [];
      for (const name of Object.keys(bench.instruments ?? {})) {
        const failed = (error: unknown): { problem: string } => ({
          problem: messageOf(error).replace(`${name}: `, ''),
        });
        instruments.push({ name, ...(await workbench.instruments.test(bench, name).catch(failed)) });
      }
      const cases =
        plan &&
        coverageOf(bench, workbench.instruments, plan, parseIcs(plan, await readJsonFile(examplePath(plan.example))));
      print(command, { instruments, cases }, () => [
        ...table([
          ['Instrument', 'Answer'],
          ...instruments.map(({ name, identity, warning, problem = '' }) => [
            name,
            identity ? [describeIdentity(identity), warning].filter(Boolean).join('. ') : problem,
          ]),
        ]),
        ...(cases
          ? [
              '',
              ...table([
                ['Case', 'Runs', 'Lacks'],
                ...cases.map(({ id, runs, lacks }) => [id, RUNS[runs], lacks.join('; ')]),
              ]),
            ]
          : []),
      ]);
      process.exitCode = instruments.some(({ problem }) => problem) ? EXIT.error : EXIT.done;
    });
}
