import { setTimeout as sleep } from 'node:timers/promises';
import { makeSafe, type Players } from '../../core/bench/bench.ts';
import type { Answer, Operator } from '../../core/bench/operator.ts';
import type { Role } from '../../core/bench/roles.ts';
import { type Campaign, labDataOf } from '../../core/campaign/campaign.ts';
import { isActive, type RunState, type SkipScope } from '../../core/campaign/run-state.ts';
import { CancelledError, InputError, messageOf } from '../../core/errors.ts';
import { History } from '../../core/plan/history.ts';
import { type ScheduledStep, stepsOf } from '../../core/plan/schedule.ts';
import type { Store } from '../../db/store.ts';
import { planById } from '../../plans/plans.ts';
import type { Events } from '../events.ts';
import type { TaskWorker } from '../worker/task-worker.ts';
import { guardExit } from './guard-exit.ts';
import type { OpenBench } from './open-bench.ts';
import { PromptDesk } from './prompt-desk.ts';
import { Recorder } from './recorder.ts';
import { StepPerformer } from './step-performer.ts';

export interface RunOptions {
  /** Someone is watching: pause after an error or an inconclusive step, so that it can be repeated at once. */
  attended?: boolean;
  /** Real time between steps, to follow a simulated run by eye. */
  paceMs?: number;
}

export interface RunServices {
  store: Store;
  events: Events;
  worker: TaskWorker;
  /** Connects to the instruments that play these roles. */
  openBench(roles: readonly Role[], operator: Operator, signal: AbortSignal): Promise<OpenBench>;
}

const SAME: Record<SkipScope, (a: ScheduledStep, b: ScheduledStep) => boolean> = {
  step: (a, b) => a === b,
  position: (a, b) => (a.step.position ? a.step.position.id === b.step.position?.id : a === b),
  temperature: (a, b) => (a.step.temperature ? a.step.temperature.celsius === b.step.temperature?.celsius : a === b),
  case: (a, b) => a.testCase === b.testCase,
};

/** In the order that the campaign froze. */
function scheduleOf(campaign: Campaign): ScheduledStep[] {
  const { id, ics, outline } = campaign;
  const steps = stepsOf(
    planById(ics.plan),
    ics,
    outline.cases.map((testCase) => testCase.id),
    labDataOf(campaign),
  );
  const byId = new Map(steps.map((step) => [step.id, step]));
  return outline.steps.map((step) => {
    const scheduled = byId.get(step.id);
    if (!scheduled)
      throw new InputError(`Campaign ${id} has a step that this version of the plan cannot run: ${step.id}.`);
    return scheduled;
  });
}

/** Runs the steps that a campaign has left. The controls only leave word; one loop acts on it between steps. */
export class Runner {
  /** Settles, and never rejects, once the bench is safe and the campaign released. */
  readonly stopped: Promise<RunState>;
  readonly #events: Events;
  readonly #schedule: ScheduledStep[];
  readonly #recorder: Recorder;
  readonly #desk = new PromptDesk((prompt) => this.#update({ prompt }));
  #options: RunOptions;
  #queue: ScheduledStep[];
  #skips: { steps: ScheduledStep[]; reason: string }[] = [];
  #ending?: 'aborted' | 'interrupted';
  /** Aborted to make the loop drop what it is waiting for and look at the controls again. */
  #attention = new AbortController();
  readonly #stopping = new AbortController();
  #state: RunState;

  constructor(campaign: Campaign, services: RunServices, options: RunOptions = {}) {
    const { store, events } = services;
    this.#events = events;
    this.#options = options;
    this.#schedule = scheduleOf(campaign);
    store.campaigns.claim(campaign.id);
    this.#recorder = new Recorder(store, events, campaign);
    this.#queue = this.#schedule.filter(({ id }) => !this.#recorder.isSettled(id));
    const { stepsDone } = this.#recorder;
    this.#state = {
      campaignId: campaign.id,
      status: 'running',
      stepId: this.#queue[0]?.id,
      stepsDone,
      stepsTotal: this.#schedule.length,
    };
    this.stopped = this.#run(campaign, services).finally(guardExit(() => this.stop('interrupted')));
  }

  get state(): RunState {
    return this.#state;
  }

  answer(promptId: number, answer: Answer): void {
    if (this.#state.status !== 'running') throw new InputError('The run is paused.');
    this.#desk.answer(promptId, answer);
  }

  /** An open prompt waits. A measurement under way is finished first. */
  pause(): void {
    if (this.#state.status === 'running') this.#update({ status: 'paused' });
  }

  resume(): void {
    if (this.#state.status === 'paused') this.#update({ status: 'running', notice: undefined });
  }

  setPace(paceMs: number): void {
    this.#options = { ...this.#options, paceMs };
  }

  /** Does these steps next, in the campaign's order. Their earlier attempts are kept. */
  repeat(...stepIds: string[]): void {
    const named = new Set(stepIds.map((id) => this.#stepById(id)));
    this.#queue = [
      ...this.#schedule.filter((step) => named.has(step)),
      ...this.#queue.filter((step) => !named.has(step)),
    ];
    this.#attention.abort(new CancelledError());
    this.resume();
  }

  skip(stepId: string, reason: string, scope: SkipScope): void {
    const named = this.#stepById(stepId);
    const steps = this.#queue.filter((other) => SAME[scope](named, other));
    if (steps.length === 0) throw new InputError('That step is no longer waiting to be run.');
    this.#queue = this.#queue.filter((other) => !steps.includes(other));
    this.#skips.push({ steps, reason });
    this.#attention.abort(new CancelledError());
  }

  /** `aborted` is the operator's decision. `interrupted` is the program closing. */
  stop(ending: 'aborted' | 'interrupted'): Promise<RunState> {
    this.#ending ??= ending;
    this.#stopping.abort(new CancelledError());
    this.#attention.abort(new CancelledError());
    return this.stopped;
  }

  #stepById(stepId: string): ScheduledStep {
    const step = this.#schedule.find(({ id }) => id === stepId);
    if (!step) throw new InputError(`The campaign has no step ${stepId}.`);
    return step;
  }

  #update(change: Partial<RunState>): void {
    this.#state = { ...this.#state, ...change, stepsDone: this.#recorder.stepsDone };
    this.#events.emit({ type: 'run.changed', state: this.#state });
  }

  async #run(campaign: Campaign, { store, worker, openBench }: RunServices): Promise<RunState> {
    const { id, ics, terms } = campaign;
    const lab = labDataOf(campaign);
    const problems: string[] = [];
    const noting = async (what: string, work: () => unknown): Promise<void> => {
      try {
        await work();
      } catch (error) {
        if (!(error instanceof CancelledError)) problems.push(`${what}: ${messageOf(error)}`);
      }
    };
    let bench: OpenBench | undefined;
    await noting('The run stopped', async () => {
      const needs = this.#schedule.flatMap(({ testCase, step }) => [...testCase.needs, ...(step.needs ?? [])]);
      bench = await openBench([...new Set(needs.map(({ role }) => role))], this.#desk, this.#stopping.signal);
      const { players } = bench;
      const performer = new StepPerformer(
        players,
        ({ id: stepId }, evidence) => worker.run('steps', 'evaluate', { ics, lab, terms, stepId, evidence }),
        new History(store.attempts.of(id)),
      );
      // A run that crashed may have left the field on.
      await makeSafe(players);
      await this.#loop(players, performer);
    });
    const status = this.#ending ?? (problems.length > 0 ? 'interrupted' : 'finished');
    await noting('The bench could not be switched off', () => bench?.close());
    const complete = this.#recorder.stepsDone === this.#schedule.length;
    await noting('The campaign could not be closed', () =>
      store.campaigns.release(this.#state.campaignId, status === 'aborted' ? status : complete ? 'finished' : 'open'),
    );
    this.#update({ status, stepId: undefined, activity: undefined, notice: problems.join(' ') || undefined });
    return this.#state;
  }

  async #loop(players: Players, performer: StepPerformer): Promise<void> {
    for (;;) {
      this.#attention = new AbortController();
      const { signal } = this.#attention;
      await this.#recordSkips();
      const next = this.#queue[0];
      if (this.#ending || !next) return;
      try {
        this.#update({ stepId: next.id, activity: undefined });
        if (this.#options.paceMs) await sleep(this.#options.paceMs, undefined, { signal });
        if (this.#state.status === 'paused') {
          await this.#makeSafeForPause(players);
          await this.#resumed(signal);
        }
        signal.throwIfAborted();
        await this.#take(next, players, performer, signal);
      } catch (error) {
        const cancelled = error instanceof CancelledError || (error as Error).name === 'AbortError';
        if (!signal.aborted || !cancelled) throw error;
      }
    }
  }

  async #take(step: ScheduledStep, players: Players, performer: StepPerformer, signal: AbortSignal): Promise<void> {
    const outcome = await performer.perform(step, (activity) => this.#update({ activity }), signal);
    this.#queue = this.#queue.filter((other) => other !== step);
    await this.#recorder.record(step.id, outcome);
    const doubtful = outcome.verdict === 'error' || outcome.verdict === 'inconclusive';
    const pauses = doubtful && this.#options.attended && isActive(this.#state);
    if (pauses) this.#update({ status: 'paused', notice: outcome.reason });
    else if (outcome.verdict === 'error') await makeSafe(players);
  }

  /** An instrument whose link has dropped cannot be switched off. The operator is told, and may mend it and go on. */
  async #makeSafeForPause(players: Players): Promise<void> {
    try {
      await makeSafe(players);
    } catch (error) {
      const warning = `The bench could not be switched off, so check it by hand: ${messageOf(error)}`;
      this.#update({ notice: [this.#state.notice, warning].filter(Boolean).join(' ') });
    }
  }

  async #recordSkips(): Promise<void> {
    for (let skip = this.#skips.shift(); skip; skip = this.#skips.shift()) {
      for (const { id } of skip.steps) {
        // Skipping a repeat leaves the earlier verdict standing.
        if (!this.#recorder.isDecided(id))
          await this.#recorder.record(id, { verdict: 'not-run', reason: `Skipped: ${skip.reason}` });
      }
    }
  }

  #resumed(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (this.#state.status === 'paused' && !signal.aborted) return;
        unsubscribe();
        resolve();
      };
      const unsubscribe = this.#events.subscribe(check);
      signal.addEventListener('abort', check);
      check();
    });
  }
}
