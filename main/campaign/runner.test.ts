import { expect, test, vi } from 'vitest';
import { manualBench } from '../../core/bench/bench-config.ts';
import { planById } from '../../plans/plans.ts';
import { resultsIn, scratchWorkbench } from '../../testing/campaigns.ts';
import { answerAll, calibratedBench, smallIcs } from '../../testing/lab.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { typedFor } from '../../testing/typed-readings.ts';
import { Workbench } from '../workbench.ts';
import { createCampaign } from './create.ts';

function byHand(workbench = scratchWorkbench(), bench = calibratedBench()) {
  const campaign = createCampaign(workbench.store, {
    plan: planById('epassport-reader'),
    ics: smallIcs(),
    bench,
    caseIds: ['M.4.1'],
  });
  return { workbench, campaign, runner: workbench.startRun(campaign.id, { attended: true }) };
}

const nextPrompt = (runner) => vi.waitUntil(() => runner.state.prompt, { interval: 2, timeout: 30_000 });

async function answerUntil(runner, isThere, change = (text, _instruction) => text) {
  while (
    !(await vi.waitUntil(() => runner.state.prompt || isThere(), { interval: 2, timeout: 30_000 }).then(isThere))
  ) {
    const { id, instruction } = runner.state.prompt;
    runner.answer(id, { text: change(typedFor(instruction, runner.state.stepId), instruction) });
    await new Promise(setImmediate);
  }
}

test('typed readings pass or fail by their value, and are marked as typed', async () => {
  const { workbench, campaign, runner } = byHand();
  await answerAll(workbench, runner, { hmin: '6,0', hmax: '6.001 V' });
  const { cases, simulated } = resultsIn(workbench, campaign);
  expect([simulated, cases[0].verdict, cases[0].passed, cases[0].total]).toEqual([false, 'fail', 10, 20]);
  expect(new Set(Object.values(cases[0].steps[0].standing.evidence).map(({ origin }) => origin))).toEqual(
    new Set(['typed']),
  );
});

test('a slip of the finger is asked again, and a late answer lands nowhere', async () => {
  const { runner } = byHand();
  const first = await nextPrompt(runner);
  runner.answer(first.id, { text: '2 3' });
  await vi.waitUntil(() => runner.state.prompt?.problem);
  expect(runner.state.prompt).toMatchObject({
    instruction: first.instruction,
    problem: expect.stringContaining('not a number'),
  });
  expect(() => runner.answer(first.id, { text: '23' })).toThrow(/no longer open/);
});

test('a missed temperature is inconclusive, and pauses the run', async () => {
  const { workbench, campaign, runner } = byHand();
  await answerUntil(
    runner,
    () => runner.state.status === 'paused',
    (text, instruction) => (instruction.startsWith('Bring') ? '26.1' : text),
  );
  expect(runner.state.notice).toMatch(/condition was not met/);
  expect(resultsIn(workbench, campaign).verdict).toBe('inconclusive');
});

test('a skip is recorded with its reason, and rules out a pass', async () => {
  const { workbench, campaign, runner } = byHand();
  await nextPrompt(runner);
  runner.skip(runner.state.stepId, 'No spacer', 'position');
  await answerAll(workbench, runner);
  const { verdict, cases } = resultsIn(workbench, campaign);
  expect([verdict, cases[0].passed]).toEqual(['not-run', 18]);
  expect(cases[0].steps[0].standing.reason).toBe('Skipped: No spacer');
});

test('a repeat adds an attempt, and a restart goes on at the next step', async () => {
  const folder = scratchFolder();
  const { workbench, campaign, runner } = byHand(new Workbench(folder));
  const [first, , third] = campaign.outline.steps;
  await answerUntil(runner, () => runner.state.stepsDone === 2);
  runner.repeat(first.id);
  await new Promise(setImmediate);
  await answerUntil(runner, () => workbench.store.attempts.count(campaign.id) === 3);
  await workbench.close();

  const again = scratchWorkbench(folder);
  expect(again.store.attempts.of(campaign.id).map(({ number }) => number)).toEqual([1, 1, 2]);
  const resumed = again.startRun(campaign.id);
  expect(resumed.state.stepId).toBe(third.id);
  expect((await nextPrompt(resumed)).instruction).toMatch(/^Bring the sample to 23/);
  await resumed.stop('aborted');
  expect(again.store.campaigns.summary(campaign.id)).toMatchObject({ status: 'aborted', stepsDone: 2 });
});

test('a case that the bench cannot do is blocked, with what it lacks', async () => {
  const { workbench, campaign, runner } = byHand(
    undefined,
    manualBench(['chamber', 'positioner', 'referencePicc', 'hostLink']),
  );
  await runner.stopped;
  const { verdict, cases } = resultsIn(workbench, campaign);
  expect([verdict, cases[0].steps[0].standing.reason]).toEqual(['blocked', 'The bench lacks: Voltmeter.']);
});
