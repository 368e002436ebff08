import type { ErrorReport } from '../../core/errors.ts';
import type { TaskModule } from './tasks.ts';

export interface TaskRequest {
  id: number;
  module: TaskModule;
  name: string;
  input: unknown;
}

export type TaskReply = { id: number } & ({ progress: number } | { output: unknown } | { error: ErrorReport });
