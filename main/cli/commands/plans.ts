import type { Command } from 'commander';
import { PLANS } from '../../../plans/plans.ts';
import { examplePath } from '../../paths.ts';
import { print, table } from '../output.ts';

export function define(command: Command): void {
  command.description('list the plans and their cases').action(() => {
    const plans = PLANS.map((plan) => ({
      id: plan.id,
      title: plan.title,
      cases: plan.cases.map(({ id, title, basis, clauses, example, faults }) => ({
        id,
        title,
        basis,
        clauses,
        example: examplePath(example ?? plan.example),
        faults,
      })),
    }));
    print(command, plans, () =>
      plans.flatMap(({ id, title, cases }) => [
        `${id}: ${title}`,
        ...table([
          ['', 'Case', 'Title', 'Basis', 'Simulated faults'],
          ...cases.map((each) => ['', each.id, each.title, each.basis, each.faults.join(', ')]),
        ]),
        '',
      ]),
    );
  });
}
