import { parentPort } from 'node:worker_threads';
import { reportOf } from '../../core/errors.ts';
import type { TaskReply, TaskRequest } from './messages.ts';
import { TASK_MODULES } from './tasks.ts';

type Task = (input: unknown, onProgress: (share: number) => void) => unknown;

const reply = (message: TaskReply): void => parentPort?.postMessage(message);

parentPort?.on('message', async ({ id, module, name, input }: TaskRequest) => {
  try {
    const task: Task = Reflect.get(await TASK_MODULES[module](), name);
    reply({ id, output: await task(input, (progress) => reply({ id, progress })) });
  } catch (error) {
    reply({ id, error: reportOf(error) });
  }
});
