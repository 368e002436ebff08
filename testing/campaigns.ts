import { readFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { simulatedBench } from '../core/bench/bench-config.ts';
import { resultsOf } from '../core/campaign/results.ts';
import { createCampaign, rolesOf } from '../main/campaign/create.ts';
import { examplePath } from '../main/paths.ts';
import { Workbench } from '../main/workbench.ts';
import { planById } from '../plans/plans.ts';
import { scratchFolder } from './scratch.ts';

/** A plan's example ICS, with some declarations replaced. */
export function exampleIcs(planId = 'epassport-reader', declarations = {}) {
  const ics = JSON.parse(readFileSync(examplePath(planById(planId).example), 'utf8'));
  return { ...ics, declarations: { ...ics.declarations, ...declarations } };
}

export function scratchWorkbench(folder = scratchFolder()) {
  const workbench = new Workbench(folder);
  onTestFinished(() => workbench.close());
  return workbench;
}

export function resultsIn({ store }, campaign) {
  return resultsOf(campaign, store.attempts.of(campaign.id));
}

export async function runSimulated({ ics = exampleIcs(), caseIds, faults, workbench = scratchWorkbench() } = {}) {
  const plan = planById(ics.plan);
  const campaign = createCampaign(workbench.store, {
    plan,
    ics,
    caseIds,
    bench: simulatedBench(rolesOf(plan), faults),
  });
  await workbench.startRun(campaign.id).stopped;
  return { workbench, campaign, results: resultsIn(workbench, campaign) };
}
