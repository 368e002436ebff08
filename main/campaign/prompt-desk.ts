import type { Answer, LiveReading, Operator, Prompt } from '../../core/bench/operator.ts';
import type { OpenPrompt } from '../../core/campaign/run-state.ts';
import { InputError } from '../../core/errors.ts';

/** Unique across runs, so that a late answer can never land on another prompt. */
let nextPromptId = 1;

/** Holds the question that a procedure has put to the operator, until the window or the terminal answers it. */
export class PromptDesk implements Operator {
  readonly #show: (prompt: OpenPrompt | undefined) => void;
  #waiting?: { prompt: OpenPrompt; resolve(answer: Answer): void };

  constructor(show: (prompt: OpenPrompt | undefined) => void) {
    this.#show = show;
  }

  async ask<T>(prompt: Prompt, accept: (answer: Answer) => T | Promise<T>, signal: AbortSignal): Promise<T> {
    let problem: string | undefined;
    for (;;) {
      const answer = await this.#nextAnswer({ ...prompt, id: nextPromptId++, problem }, signal);
      try {
        return await accept(answer);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problem = error.message;
      }
    }
  }

  showLive(live: LiveReading): void {
    if (this.#waiting) this.#show({ ...this.#waiting.prompt, live });
  }

  answer(promptId: number, answer: Answer): void {
    const waiting = this.#waiting;
    if (waiting?.prompt.id !== promptId) throw new InputError('That question is no longer open.');
    this.#waiting = undefined;
    waiting.resolve(answer);
  }

  async #nextAnswer(prompt: OpenPrompt, signal: AbortSignal): Promise<Answer> {
    signal.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<Answer>();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    this.#waiting = { prompt, resolve };
    this.#show(prompt);
    try {
      return await promise;
    } finally {
      signal.removeEventListener('abort', abort);
      this.#waiting = undefined;
      this.#show(undefined);
    }
  }
}
