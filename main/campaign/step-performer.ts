import { describeNeed, devicesOf, type Players, unmetNeeds } from '../../core/bench/bench.ts';
import type { Campaign } from '../../core/campaign/campaign.ts';
import { messageOf } from '../../core/errors.ts';
import type { EvidenceSet } from '../../core/evidence.ts';
import {
  type BenchState,
  changesFor,
  conditionsOf,
  type Slot,
  stateWhileChanging,
} from '../../core/plan/conditions.ts';
import type { ScheduledStep } from '../../core/plan/schedule.ts';
import type { TaskWorker } from '../worker/task-worker.ts';
import type { Outcome } from './recorder.ts';

/** Carries out one step at a time, and remembers which conditions already hold on the bench. */
export class StepPerformer {
  readonly #campaign: Campaign;
  readonly #players: Players;
  readonly #worker: TaskWorker;
  #state: BenchState = {};
  readonly #conditionEvidence: Partial<Record<Slot, EvidenceSet>> = {};

  constructor(campaign: Campaign, players: Players, worker: TaskWorker) {
    this.#campaign = campaign;
    this.#players = players;
    this.#worker = worker;
  }

  /** Throws only when `signal` has aborted. Any other failure is the outcome `error`, with the evidence so far. */
  async perform(
    { id, testCase, step }: ScheduledStep,
    say: (activity: string) => void,
    signal: AbortSignal,
  ): Promise<Outcome> {
    const unmet = unmetNeeds(this.#players, testCase.needs);
    if (unmet.length > 0)
      return { verdict: 'blocked', reason: `The bench lacks: ${unmet.map(describeNeed).join('; ')}.` };

    const startedAt = new Date().toISOString();
    const devices = devicesOf(this.#players);
    let evidence: EvidenceSet = {};
    try {
      for (const { slot, procedure, state } of changesFor(step, this.#state)) {
        say(procedure.label);
        this.#state = stateWhileChanging(state, slot);
        this.#conditionEvidence[slot] = await procedure.gather(devices, signal);
        this.#state = state;
        signal.throwIfAborted();
      }
      for (const { slot } of conditionsOf(step)) evidence = { ...evidence, ...this.#conditionEvidence[slot] };
      say(`Measuring: ${step.label}`);
      evidence = { ...evidence, ...(await step.gather(devices, signal)) };

      const { id: campaignId, ics, limits } = this.#campaign;
      const evaluation = await this.#worker.run('steps', 'evaluate', { campaignId, ics, limits, stepId: id, evidence });
      if (evaluation.measurements.some(({ use, verdict }) => use === 'condition' && verdict !== 'pass'))
        this.#state = {};
      return { ...evaluation, evidence, startedAt };
    } catch (error) {
      signal.throwIfAborted();
      this.#state = {};
      return { verdict: 'error', reason: messageOf(error), evidence, startedAt };
    }
  }
}
