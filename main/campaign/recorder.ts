import type { Attempt, Campaign } from '../../core/campaign/campaign.ts';
import { isSettled, standingAttempt } from '../../core/campaign/results.ts';
import type { EvidenceSet } from '../../core/evidence.ts';
import type { Figure } from '../../core/figure.ts';
import { isDecided, type Verdict, worstVerdict } from '../../core/judging/verdict.ts';
import { storeEvidence } from '../../db/captures.ts';
import type { Store } from '../../db/store.ts';
import type { Events } from '../events.ts';

export interface Outcome
  extends Pick<Attempt, 'verdict' | 'reason'>,
    Partial<Pick<Attempt, 'measurements' | 'startedAt'>> {
  evidence?: EvidenceSet;
  figures?: Figure[];
}

/** Commits each attempt, and only then announces it. */
export class Recorder {
  readonly #store: Store;
  readonly #events: Events;
  readonly #campaignId: string;
  readonly #attempts: Map<string, Attempt[]>;
  /** The standing verdict of every step; undefined before its first attempt. */
  #verdicts: Map<string, Verdict | undefined>;

  constructor(store: Store, events: Events, { id, outline }: Campaign) {
    this.#store = store;
    this.#events = events;
    this.#campaignId = id;
    this.#attempts = Map.groupBy(store.attempts.of(id), ({ stepId }) => stepId);
    this.#verdicts = new Map(
      outline.steps.map((step) => [step.id, standingAttempt(this.#attempts.get(step.id) ?? [])?.verdict]),
    );
  }

  isSettled(stepId: string): boolean {
    return isSettled(this.#verdicts.get(stepId));
  }

  isDecided(stepId: string): boolean {
    return isDecided(this.#verdicts.get(stepId) ?? 'not-run');
  }

  get stepsDone(): number {
    let done = 0;
    for (const verdict of this.#verdicts.values()) if (isSettled(verdict)) done++;
    return done;
  }

  async record(stepId: string, outcome: Outcome): Promise<void> {
    const { verdict, reason, measurements = [], figures = [] } = outcome;
    const evidence = await storeEvidence(this.#store.files, outcome.evidence ?? {});
    const earlier = this.#attempts.get(stepId) ?? [];
    const endedAt = new Date().toISOString();
    const startedAt = outcome.startedAt ?? endedAt;
    const attempt: Attempt = {
      stepId,
      number: earlier.length + 1,
      startedAt,
      endedAt,
      by: this.#store.trail.actor,
      verdict,
      reason,
      measurements,
      evidence,
    };

    const before = this.#verdicts.get(stepId);
    this.#verdicts.set(stepId, standingAttempt([...earlier, attempt])?.verdict);
    try {
      const overall = worstVerdict([...new Set(this.#verdicts.values())].map((each) => each ?? 'not-run'));
      this.#store.atomically(() => {
        this.#store.attempts.add(this.#campaignId, attempt);
        this.#store.campaigns.setProgress(this.#campaignId, {
          verdict: overall,
          stepsDone: this.stepsDone,
          testedAt: endedAt,
        });
      });
    } catch (error) {
      this.#verdicts.set(stepId, before);
      throw error;
    }
    this.#attempts.set(stepId, [...earlier, attempt]);
    this.#events.emit({ type: 'attempt.added', campaignId: this.#campaignId, attempt, figures });
  }
}
