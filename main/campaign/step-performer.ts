import { describeNeed, devicesOf, type Players, unmetNeeds } from '../../core/bench/bench.ts';
import { messageOf } from '../../core/errors.ts';
import type { EvidenceSet } from '../../core/evidence.ts';
import {
  type BenchState,
  changesFor,
  conditionsOf,
  type Slot,
  stateWhileChanging,
} from '../../core/plan/conditions.ts';
import type { Evaluation } from '../../core/plan/evaluate.ts';
import { History } from '../../core/plan/history.ts';
import type { ScheduledStep } from '../../core/plan/schedule.ts';
import type { Outcome } from './recorder.ts';

export type Evaluator = (step: ScheduledStep, evidence: EvidenceSet) => Evaluation | Promise<Evaluation>;

/** Carries out one step at a time, and remembers which conditions already hold on the bench. */
export class StepPerformer {
  readonly #players: Players;
  readonly #evaluate: Evaluator;
  readonly #history: History;
  #state: BenchState = {};
  readonly #conditionEvidence: Partial<Record<Slot, EvidenceSet>> = {};

  constructor(players: Players, evaluate: Evaluator, history: History = new History()) {
    this.#history = history;
    this.#players = players;
    this.#evaluate = evaluate;
  }

  /** Throws only when `signal` has aborted. Any other failure is the outcome `error`, with the evidence so far. */
  async perform(scheduled: ScheduledStep, say: (activity: string) => void, signal: AbortSignal): Promise<Outcome> {
    const { testCase, step } = scheduled;
    const start = this.#history.before(scheduled);
    if ('verdict' in start) return start;
    const unmet = unmetNeeds(this.#players, [...testCase.needs, ...(step.needs ?? [])]);
    if (unmet.length > 0)
      return { verdict: 'blocked', reason: `The bench lacks: ${unmet.map(describeNeed).join('; ')}.` };

    const startedAt = new Date().toISOString();
    const devices = devicesOf(this.#players);
    let { evidence } = start;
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

      const evaluation = await this.#evaluate(scheduled, evidence);
      if (evaluation.measurements.some(({ use, verdict }) => use === 'condition' && verdict !== 'pass'))
        this.#state = {};
      this.#history.add({ stepId: scheduled.id, verdict: evaluation.verdict, evidence });
      return { ...evaluation, evidence, startedAt };
    } catch (error) {
      signal.throwIfAborted();
      this.#state = {};
      return { verdict: 'error', reason: messageOf(error), evidence, startedAt };
    }
  }
}
