import { type Command, Option } from 'commander';
import { type BenchConfig, manualBench, narrowedTo, simulatedBench } from '../../../core/bench/bench-config.ts';
import type { Campaign } from '../../../core/campaign/campaign.ts';
import { type CaseResult, resultsOf } from '../../../core/campaign/results.ts';
import type { RunState } from '../../../core/campaign/run-state.ts';
import { InputError, messageOf } from '../../../core/errors.ts';
import { DECISION_RULES, type DecisionRule } from '../../../core/judging/decision.ts';
import { VERDICT_WORDS } from '../../../core/judging/verdict.ts';
import { describeLabValues } from '../../../core/plan/lab-data.ts';
import { describeConditions } from '../../../core/plan/outline.ts';
import type { Plan } from '../../../core/plan/plan.ts';
import { describeActions } from '../../../core/plan/schedule.ts';
import { counted } from '../../../core/units.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { planById } from '../../../plans/plans.ts';
import { readBenchFile } from '../../bench/bench-file.ts';
import type { Instruments } from '../../bench/instruments.ts';
import { createCampaign, rolesOf } from '../../campaign/create.ts';
import type { Workbench } from '../../workbench.ts';
import { collect } from '../options.ts';
import { EXIT, exitStatusOf, print, table, tell } from '../output.ts';
import { onShutdown } from '../shutdown.ts';
import { workbenchFor } from '../signed-in.ts';
import { TerminalOperator } from '../terminal-operator.ts';

interface Options {
  ics?: string;
  bench?: string;
  case?: string[];
  fault?: string[];
  resume?: string;
  accredited?: boolean;
  rule?: DecisionRule;
  allowPrograms?: boolean;
  logTraffic?: boolean;
}

async function benchFor(plan: Plan, name: string): Promise<BenchConfig> {
  if (name === 'sim') return simulatedBench(rolesOf(plan));
  if (name === 'manual') return manualBench(rolesOf(plan));
  return readBenchFile(name);
}

function admit(instruments: Instruments, bench: BenchConfig, { allowPrograms }: Options): void {
  if (allowPrograms) instruments.allow(bench);
  instruments.checkAllowed(bench);
}

async function campaignFor(
  { store, instruments }: Workbench,
  planId: string | undefined,
  options: Options,
): Promise<Campaign> {
  if (options.resume) {
    const campaign = store.campaigns.get(options.resume);
    if (planId && planId !== campaign.ics.plan)
      throw new InputError(`Campaign ${campaign.id} follows the plan ${campaign.ics.plan}.`);
    if (options.ics || options.bench || options.case || options.fault || options.accredited || options.rule) {
      tell('A resumed campaign keeps its own ICS, bench, cases, faults and terms.');
    }
    admit(instruments, campaign.bench, options);
    return campaign;
  }
  if (!planId) throw new InputError('Name a plan, or a campaign with --resume. "cardbench plans" lists the plans.');
  const plan = planById(planId);
  if (!options.ics) throw new InputError('Give the ICS file with --ics.');
  if (!options.bench) throw new InputError('Give the bench with --bench: sim, manual or a bench file.');
  const bench = await benchFor(plan, options.bench);
  admit(instruments, narrowedTo(bench, rolesOf(plan)), options);
  const faults = [...bench.faults, ...(options.fault ?? [])];
  return createCampaign(store, {
    plan,
    ics: await readJsonFile(options.ics),
    bench: { ...bench, faults, ...(options.logTraffic && { logTraffic: true }) },
    caseIds: options.case,
    purpose: options.accredited ? 'accredited' : 'pre-compliance',
    decisionRule: options.rule,
  });
}

async function runToEnd(workbench: Workbench, campaign: Campaign): Promise<RunState> {
  using operator = new TerminalOperator();
  const runner = workbench.startRun(campaign.id);
  onShutdown(() => runner.stop('interrupted'));
  let tenthsShown = 0;
  workbench.events.subscribe((event) => {
    if (event.type !== 'run.changed') return;
    operator.attend(runner).catch((error: unknown) => tell(messageOf(error)));
    const { stepsDone, stepsTotal } = event.state;
    const tenths = Math.floor((10 * stepsDone) / stepsTotal);
    if (tenths > tenthsShown) tell(`${stepsDone} of ${stepsTotal} steps`);
    tenthsShown = tenths;
  });
  return runner.stopped;
}

/** Why a case did not pass, from the first step that shares its verdict. */
function reasonOf({ outline }: Campaign, { verdict, notApplicable, steps }: CaseResult): string | undefined {
  const step = steps.find((each) => each.verdict === verdict && each.standing?.reason);
  return notApplicable ?? (step && `${step.label}, ${describeConditions(outline, step)}: ${step.standing?.reason}`);
}

export function define(command: Command): void {
  command
    .description('run a campaign, or go on with one')
    .argument('[plan]')
    .option('--ics <file>', 'the Implementation Conformance Statement')
    .option('--bench <sim|manual|file>', 'who plays the roles')
    .option('--case <id>', 'run only this case; may be repeated', collect)
    .option('--fault <name>', 'build a fault into the simulated device; may be repeated', collect)
    .option('--accredited', 'default: pre-compliance')
    .addOption(new Option('--rule <rule>', 'the decision rule (default: simple)').choices(DECISION_RULES))
    .option('--allow-programs', 'start the adapter programs that the bench names')
    .option('--log-traffic', 'log what passes to and from the instruments, in the store’s folder')
    .option('--resume <campaign>', 'go on at the next step')
    .action(async (planId: string | undefined, options: Options) => {
      await using workbench = await workbenchFor(command, 'run.start');
      const campaign = await campaignFor(workbench, planId, options);
      const { actions, labValues } = campaign.outline;
      tell(`Campaign ${campaign.id}: ${counted(actions.steps, 'step')}, with ${describeActions(actions)}`);
      if (labValues) tell(`${labValues.title}: ${describeLabValues(labValues)}`);
      const { status, notice } = await runToEnd(workbench, campaign);

      const { verdict, simulated, ...results } = resultsOf(campaign, workbench.store.attempts.of(campaign.id));
      const cases = results.cases.map((each) => {
        const { id, title, passed, total } = each;
        return { id, title, verdict: each.verdict, passed, total, reason: reasonOf(campaign, each) };
      });
      print(command, { campaign: campaign.id, verdict, simulated, cases }, () => [
        ...table([
          ['Case', 'Title', 'Passed', 'Verdict'],
          ...cases.map((each) => [each.id, each.title, `${each.passed} of ${each.total}`, VERDICT_WORDS[each.verdict]]),
        ]),
        '',
        ...cases.flatMap(({ id, reason }) => (reason ? [`${id}: ${reason}`] : [])),
        `Campaign ${campaign.id}: ${VERDICT_WORDS[verdict].toUpperCase()}${simulated ? ' (SIMULATED)' : ''}`,
      ]);
      if (results.cases.some((each) => each.basis === 'lab-defined' && each.verdict === 'not-run'))
        tell(`Enter an open case with: cardbench enter ${campaign.id} CASE`);
      if (status !== 'finished') tell(`Stopped. Go on with: cardbench run --resume ${campaign.id}`);
      const trouble =
        notice ?? (verdict === 'error' ? cases.find((each) => each.verdict === 'error')?.reason : undefined);
      if (trouble) tell(`cardbench: ${trouble}`);
      process.exitCode = trouble ? EXIT.error : exitStatusOf(verdict);
    });
}
