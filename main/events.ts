import type { Attempt } from '../core/campaign/campaign.ts';
import type { RunState } from '../core/campaign/run-state.ts';
import type { Figure } from '../core/figure.ts';

/** What the main process announces, to the window and the command line alike. */
export type WorkbenchEvent =
  | { type: 'run.changed'; state: RunState }
  | { type: 'attempt.added'; campaignId: string; attempt: Attempt; figures: Figure[] }
  | { type: 'capture.progress'; share: number }
  /** From Electron's menu. */
  | { type: 'navigate'; route: string };

export class Events {
  readonly #listeners = new Set<(event: WorkbenchEvent) => void>();

  /** Returns the function that ends the subscription. */
  subscribe(listener: (event: WorkbenchEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  emit(event: WorkbenchEvent): void {
    for (const listener of this.#listeners) listener(event);
  }
}
