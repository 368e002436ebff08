import { Worker } from 'node:worker_threads';
import { CancelledError, errorFrom } from '../../core/errors.ts';
import { WORKER_MODULE } from '../paths.ts';
import type { TaskReply, TaskRequest } from './messages.ts';
import type { TaskInput, TaskModule, TaskName, TaskOutput } from './tasks.ts';

interface Pending {
  resolve(output: never): void;
  reject(error: unknown): void;
  onProgress?(share: number): void;
}

/** One thread for heavy work, started on first use. What its tasks hold in memory lasts until `stop`. */
export class TaskWorker {
  #thread?: Worker;
  #nextId = 0;
  readonly #pending = new Map<number, Pending>();

  run<Module extends TaskModule, Name extends TaskName<Module>>(
    module: Module,
    name: Name,
    input: TaskInput<Module, Name>,
    onProgress?: (share: number) => void,
  ): Promise<TaskOutput<Module, Name>> {
    this.#thread ??= this.#start();
    const request: TaskRequest = { id: this.#nextId++, module, name, input };
    this.#thread.postMessage(request);
    return new Promise((resolve, reject) => this.#pending.set(request.id, { resolve, reject, onProgress }));
  }

  /** Cancels every task at once, even one in the middle of a computation. */
  async stop(cause: unknown = new CancelledError()): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    for (const { reject } of this.#pending.values()) reject(cause);
    this.#pending.clear();
    await thread?.terminate();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  #start(): Worker {
    // Laying out a report makes mostly short-lived objects, which a larger nursery frees at little cost.
    const thread = new Worker(WORKER_MODULE, { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 192 } });
    thread.on('error', (error) => void (this.#thread === thread && this.stop(error)));
    thread.on('message', (reply: TaskReply) => {
      const pending = this.#pending.get(reply.id);
      if ('progress' in reply) return pending?.onProgress?.(reply.progress);
      this.#pending.delete(reply.id);
      if ('error' in reply) pending?.reject(errorFrom(reply.error));
      else pending?.resolve(reply.output as never);
    });
    return thread;
  }
}
