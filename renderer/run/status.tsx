import type { ReactNode } from 'react';
import { isSimulated } from '../../core/bench/bench-config.ts';
import { isActive, type RunState } from '../../core/campaign/run-state.ts';
import { describePosition } from '../../core/fixture/fixture.ts';
import { type Outline, positionOf } from '../../core/plan/outline.ts';
import { counted } from '../../core/units.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import { ProgramConsent } from '../bench/program-consent.tsx';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { Notice, Problem } from '../parts/notices.tsx';
import { go } from '../shell/route.ts';
import { EnterButton, Instruction } from './instruction.tsx';
import { PromptForm } from './prompt-form.tsx';
import { startRun } from './run-store.ts';

function Idle({ open, notice }: { open: OpenCampaign; notice?: string }): ReactNode {
  const { campaign, results, status } = open;
  const action = useAction();
  const left = campaign.outline.steps.length - results.stepsDone;
  const byHand = campaign.bench.roles.hostLink?.driver === 'operator' && open.attempts.length > 0;
  const toEnter = results.cases.filter(({ basis, verdict }) => basis === 'lab-defined' && verdict === 'not-run').length;
  const blocked = results.cases.flatMap(({ steps }) => steps).filter(({ verdict }) => verdict === 'blocked');
  const stopped =
    status === 'aborted'
      ? 'The campaign was aborted.'
      : results.stepsDone > 0
        ? 'The campaign goes on at its next step.'
        : 'Ready to start.';
  return (
    <>
      {left > 0 && blocked.length === left ? (
        <Instruction text="The steps that are left are blocked." detail={blocked[0]?.standing?.reason}>
          <EnterButton onPress={() => go('campaign', campaign.id, 'results')}>See the results</EnterButton>
        </Instruction>
      ) : left > 0 ? (
        <Instruction text={stopped} detail={`${counted(left, 'step')} left.`}>
          <EnterButton
            busy={action.busy}
            onPress={() => action.run(() => startRun(campaign.id, isSimulated(campaign.bench)))}
          >
            {results.stepsDone > 0 ? 'Resume' : 'Start'}
          </EnterButton>
        </Instruction>
      ) : (
        <Instruction
          text="Every step is done."
          detail={
            toEnter > 0 ? `${counted(toEnter, 'lab-defined case')} can now be entered among the results.` : undefined
          }
        >
          <EnterButton onPress={() => go('campaign', campaign.id, 'results')}>See the results</EnterButton>
        </Instruction>
      )}
      {byHand && (
        <Notice tone="undecided">
          cardbench cannot switch this bench off. Switch off the field or supply yourself.
        </Notice>
      )}
      {left > 0 && <ProgramConsent bench={campaign.bench} />}
      <Problem text={action.problem ?? notice} />
    </>
  );
}

function upcoming(outline: Outline, stepId: string | undefined): string {
  const step = outline.steps.find(({ id }) => id === stepId);
  const position = step && positionOf(outline, step);
  return step ? `Next: ${position ? describePosition(position) : step.label}` : 'Working…';
}

/** The question, or else what the run is doing. `run` is absent if this campaign has not run since the start. */
export function Status({ open, run }: { open: OpenCampaign; run?: RunState }): ReactNode {
  const action = useAction();
  if (!run || !isActive(run)) return <Idle open={open} notice={run?.notice} />;
  if (run.status === 'paused')
    return (
      <>
        <Instruction text={run.notice ? 'Paused: the last step gave no verdict.' : 'Paused.'} detail={run.notice}>
          <EnterButton onPress={() => action.run(() => call('run.resume', {}))}>Go on</EnterButton>
        </Instruction>
        <Problem text={action.problem} />
      </>
    );
  return run.prompt ? (
    <PromptForm key={run.prompt.id} prompt={run.prompt} />
  ) : (
    <Instruction text={run.activity ?? upcoming(open.campaign.outline, run.stepId)} />
  );
}
