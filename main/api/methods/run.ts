import { z } from 'zod';
import { isActive, SKIP_SCOPES } from '../../../core/campaign/run-state.ts';
import { InputError } from '../../../core/errors.ts';
import type { OutlinedStep } from '../../../core/plan/outline.ts';
import { line } from '../../../core/schema.ts';
import type { Runner } from '../../campaign/runner.ts';
import type { Workbench } from '../../workbench.ts';
import { method, nothing } from '../method.ts';
import { campaignId } from './campaigns.ts';
import { fileId } from './files.ts';

const paceMs = z.int().min(0).max(10_000);

function activeRunner({ runner }: Workbench): Runner {
  if (!runner || !isActive(runner.state)) throw new InputError('No campaign is running.');
  return runner;
}

/** Starts the campaign again if it is not running. */
function repeat(workbench: Workbench, id: string, isChosen: (step: OutlinedStep) => boolean): void {
  const steps = workbench.store.campaigns.get(id).outline.steps.filter(isChosen);
  if (steps.length === 0) throw new InputError('The campaign has no such step.');
  const { runner } = workbench;
  const running = isActive(runner?.state) && runner?.state.campaignId === id;
  (running ? runner : workbench.startRun(id, { attended: true })).repeat(...steps.map((step) => step.id));
}

export const runMethods = {
  'run.state': method(nothing, (_, { runner }) => runner?.state),
  'run.start': method(
    z.object({ campaignId, paceMs: paceMs.optional() }),
    (input, workbench) => workbench.startRun(input.campaignId, { attended: true, paceMs: input.paceMs }).state,
  ),
  'run.answer': method(
    z.object({ promptId: z.int(), text: z.string().max(2000).optional(), fileId: fileId.optional() }),
    ({ promptId, text, ...input }, workbench) =>
      activeRunner(workbench).answer(promptId, {
        text,
        file: input.fileId ? workbench.uploads.get(input.fileId) : undefined,
      }),
  ),
  'run.pause': method(nothing, (_, workbench) => activeRunner(workbench).pause()),
  'run.resume': method(nothing, (_, workbench) => activeRunner(workbench).resume()),
  'run.setPace': method(z.object({ paceMs }), (input, workbench) => activeRunner(workbench).setPace(input.paceMs)),
  'run.skip': method(
    z.object({ stepId: z.string(), reason: line(500), scope: z.enum(SKIP_SCOPES).default('step') }),
    ({ stepId, reason, scope }, workbench) => activeRunner(workbench).skip(stepId, reason, scope),
  ),
  'run.abort': method(nothing, (_, workbench) => activeRunner(workbench).stop('aborted')),

  'run.repeat': method(z.object({ campaignId, stepId: z.string() }), (input, workbench) =>
    repeat(workbench, input.campaignId, ({ id }) => id === input.stepId),
  ),
  'run.repeatCase': method(z.object({ campaignId, caseId: z.string() }), (input, workbench) =>
    repeat(workbench, input.campaignId, ({ caseId }) => caseId === input.caseId),
  ),
};
