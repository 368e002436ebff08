import { tallyOf } from '../core/campaign/results.ts';
import { evaluateStep } from '../core/plan/evaluate.ts';
import { inBenchOrder, stepsOf } from '../core/plan/schedule.ts';
import { parseIcs } from '../main/campaign/create.ts';
import { exampleLabData } from '../main/campaign/lab-data.ts';
import { StepPerformer } from '../main/campaign/step-performer.ts';
import { planById } from '../plans/plans.ts';

/** Performs the steps of one case without a store. `open` is given the plan's simulated device and returns the players. */
export async function performCase(given, caseId, open, keep = () => true) {
  const plan = planById(given.plan);
  const ics = parseIcs(plan, given);
  const lab = exampleLabData(plan);
  const performer = new StepPerformer(open(plan.simulatedDevice(ics)), ({ step }, evidence) =>
    evaluateStep(step, evidence, lab.limits),
  );
  const outcomes = [];
  for (const scheduled of inBenchOrder(stepsOf(plan, ics, [caseId], lab)).filter(({ step }, index) =>
    keep(step, index),
  )) {
    outcomes.push(await performer.perform(scheduled, () => undefined, new AbortController().signal));
  }
  const { verdict } = tallyOf(outcomes);
  return { ...outcomes.find((outcome) => outcome.verdict === verdict), verdict, outcomes };
}
