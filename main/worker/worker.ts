import { flushCompileCache } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { reportOf } from '../../core/errors.ts';
import type { TaskReply, TaskRequest } from './messages.ts';
import { TASK_MODULES } from './tasks.ts';

type Task = (input: unknown, onProgress: (share: number) => void) => unknown;

const loaded = new Set<string>();

const reply = (message: TaskReply): void => parentPort?.postMessage(message);

parentPort?.on('message', async ({ id, module, name, input }: TaskRequest) => {
  try {
    const task: Task = Reflect.get(await TASK_MODULES[module](), name);
    // A thread ends by being terminated, which would leave what it compiled unsaved.
    if (!loaded.has(module)) flushCompileCache();
    loaded.add(module);
    reply({ id, output: await task(input, (progress) => reply({ id, progress })) });
  } catch (error) {
    reply({ id, error: reportOf(error) });
  }
});
