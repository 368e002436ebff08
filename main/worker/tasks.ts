/** Heavy work that runs off the main thread. Each module loads on first use, and exports `(input, onProgress)` functions. */
export const TASK_MODULES = {
  reports: () => import('./report-tasks.ts'),
  store: () => import('./store-tasks.ts'),
  steps: () => import('./step-tasks.ts'),
  traces: () => import('./trace-tasks.ts'),
  contacts: () => import('./contact-tasks.ts'),
  captures: () => import('./capture-tasks.ts'),
  files: () => import('./file-tasks.ts'),
};

type Modules = { [Name in keyof typeof TASK_MODULES]: Awaited<ReturnType<(typeof TASK_MODULES)[Name]>> };

export type TaskModule = keyof Modules;
export type TaskName<Module extends TaskModule> = keyof Modules[Module] & string;
export type TaskInput<Module extends TaskModule, Name extends TaskName<Module>> = Modules[Module][Name] extends (
  input: infer Input,
  ...rest: never[]
) => unknown
  ? Input
  : never;
export type TaskOutput<Module extends TaskModule, Name extends TaskName<Module>> = Modules[Module][Name] extends (
  ...args: never[]
) => infer Output
  ? Awaited<Output>
  : never;
